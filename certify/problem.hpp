#pragma once

#include <bit>
#include <vector>

#include <sonclust/certificate.hpp>

#include "base/workers.hpp"
#include "certify/float_environment.hpp"
#include "certify/graph.hpp"
#include "certify/vectors.hpp"

namespace sonclust::detail::checker {

/// A model and its candidate clusters, with every derived weight enclosed in a ball.
template <class Real>
struct Problem {
  Problem(const Model& given, const Proof& proof, Workers& threads)
      : Problem(given, proof.labels, static_cast<int>(proof.claimed.size()), proof.lambda,
                threads) {}

  Problem(const Model& given, const std::vector<int>& row_labels, int count, double at,
          Workers& threads)
      : model(given),
        workers(threads),
        labels(row_labels),
        lambda(at),
        rows(given.points.rows()),
        dimension(given.points.cols()),
        candidates(count),
        point_weight(total_weights(rows, [&](int i) { return first_row(given, i); })),
        candidate_weight(total_weights(candidates, [&](int i) { return row_labels[i]; })),
        first_point(candidates),
        point_count(candidates) {
    for_each_point(model, [&](int i) {
      if (point_count[labels[i]]++ == 0) first_point[labels[i]] = i;
    });
  }

  /// Visits every edge, stored or not, in the model's order, unless the caller stops the work.
  template <class Visit>
  void for_each_edge(Visit visit) const {
    const Index between_checkpoints = std::bit_ceil<std::size_t>(1 + (1 << 14) / dimension);
    checker::for_each_edge(model, [&](Link edge) {
      if ((edge.number & (between_checkpoints - 1)) == 0) checkpoint();
      visit(edge);
    });
  }

  /// The caller's callback runs in this, and might leave the arithmetic otherwise than it found it.
  void checkpoint() const {
    const StandardArithmetic restored_afterwards;
    workers.checkpoint();
  }

  bool is_inner(Link edge) const { return labels[edge.i] == labels[edge.j]; }

  Ball<Real> weight(Link edge) const {
    if (!model.multiplicative) return model.edges[edge.number].weight;
    return Ball<Real>(model.weights[edge.i]) * model.weights[edge.j];
  }

  /// Replaces delta by the nearest vector whose norm is at most lambda.
  template <int extent>
  void project(Vector<Real, extent>& delta) const {
    const Ball<Real> length = norm(delta);
    if (!surely_less(length, lambda)) delta *= lambda * inverse(max(lambda, length));
  }

  /// For each candidate, the root of the sum of the terms of all that chains of edges join it to.
  /// The objective is a sum over these components, so each has an error bound of its own.
  Balls<Real> root_sums_by_component(Balls<Real> terms) const {
    DisjointSets components(candidates);
    for (const Edge& edge : model.edges) {
      if (labels[edge.i] != labels[edge.j]) components.join(labels[edge.i], labels[edge.j]);
    }
    const auto least = [&](int k) { return model.multiplicative ? 0 : components.find(k); };
    for (int k = 0; k < candidates; ++k) {
      if (least(k) != k) terms[least(k)] += terms[k];
    }
    for (int k = 0; k < candidates; ++k) {
      terms[k] = least(k) == k ? sqrt(terms[k]) : terms[least(k)];
    }
    return terms;
  }

  /// The rows' weights, summed by `owner(row)`.
  template <class Owner>
  Balls<Real> total_weights(Index owners, Owner owner) const {
    VectorSums<Real, 1> sums(owners, 1, rows);
    Vector<Real, 1> weight(1);
    for (int i = 0; i < rows; ++i) {
      weight.set({&model.weights[i], 1});
      sums.add(owner(i), weight);
    }
    Balls<Real> totals(owners);
    for (Index k = 0; k < owners; ++k) {
      sums.read(k, weight);
      totals[k] = weight[0];
    }
    return totals;
  }

  /// A point has a term for itself and one for each neighbour; a candidate has one for each point.
  template <int extent = 0>
  VectorSums<Real, extent> sums(Index count) const {
    return {count, dimension, rows};
  }

  const Model& model;
  Workers& workers;
  const std::vector<int>& labels;
  Ball<Real> lambda;
  Index rows;
  Index dimension;
  int candidates;
  Balls<Real> point_weight;      ///< r: at the first row of a group, the sum over the group.
  Balls<Real> candidate_weight;  ///< R.
  std::vector<int> first_point;  ///< Of each candidate.
  std::vector<int> point_count;  ///< Of each candidate.
};

}  // namespace sonclust::detail::checker
