#pragma once

#include <vector>

#include "certify/findings.hpp"
#include "certify/fusion.hpp"
#include "certify/problem.hpp"

namespace sonclust::detail::checker {

/// The forces on each point, from which the polished test and the one-candidate rule both argue.
///
/// The caller has approximate positions, and later finds a number rho such that each lies within
/// rho / sqrt(its weight) of the exact one. Every doubt is a multiple of rho, so one pass over the
/// edges gathers the multiples before rho is known.
template <class Real, int extent = 0>
class Balance {
 public:
  using Bound = typename Format<Real>::Radius;

  Balance(const Problem<Real>& problem, Findings& findings)
      : problem_(problem),
        findings_(findings),
        candidate_reach_(problem.candidates),
        load_(problem.template sums<extent>(problem.rows)),
        doubt_(problem.rows),
        closest_(problem.candidates) {
    for (int k = 0; k < problem.candidates; ++k) {
      candidate_reach_[k] = inverse(sqrt(problem.candidate_weight[k])).bound();
    }
  }

  /// At least 1 / sqrt(R_k).
  Bound candidate_reach(int k) const { return candidate_reach_[k]; }
  const VectorSums<Real, extent>& loads() const { return load_; }

  /// The pull r_i (c - a_i) of a point's own data, given c - a_i, which is used up.
  void add_point(int i, Vector<Real, extent>& offset) {
    offset *= problem_.point_weight[i];
    load_.add(i, offset);
    doubt_[i] =
        up(doubt_[i] + problem_.point_weight[i].bound() * candidate_reach_[problem_.labels[i]]);
  }

  /// The pull lambda w y / |y| of an edge between candidates, given y, which is used up. The exact
  /// y is within rho times the sum of the reaches of the two ends.
  void add_outer_edge(Link edge, Vector<Real, extent>& y, Bound reach_i, Bound reach_j) {
    const Ball<Real> length = norm(y);
    const Ball<Real> per_length = inverse(length);
    const Ball<Real> strength = problem_.lambda * problem_.weight(edge);
    y *= strength * per_length;
    load_.add(edge.i, y);
    load_.subtract(edge.j, y);

    const Bound closeness = up((reach_i + reach_j) * per_length.bound());
    const Bound doubt = 2 * strength.bound() * closeness;
    for (const int end : {edge.i, edge.j}) {
      doubt_[end] = up(doubt_[end] + doubt);
      Closest& closest = closest_[problem_.labels[end]];
      if (closeness > closest.closeness) closest = {closeness, edge.i, edge.j};
    }
    if (!length.is_positive()) note_touching(edge, length);
  }

  /// All pulls, with each point at the centroid of its candidate.
  void add_pulls(const SplitMatrix& centroids) {
    Vector<Real, extent> y(problem_.dimension);
    for_each_point(problem_.model, [&](int i) {
      y.set_offset(centroids, problem_.labels[i], problem_.model.points.row(i));
      add_point(i, y);
    });
    problem_.for_each_edge([&](Link edge) {
      if (problem_.is_inner(edge)) return;
      const int k = problem_.labels[edge.i];
      const int l = problem_.labels[edge.j];
      y.set_difference(centroids, k, l);
      add_outer_edge(edge, y, candidate_reach(k), candidate_reach(l));
    });
  }

  /// Before the inner flow is taken off: the sum of the pulls on each candidate, which is the
  /// gradient G of the contracted problem.
  VectorSums<Real, extent> gradient() const {
    Vector<Real, extent> pull(problem_.dimension);
    auto sums = problem_.template sums<extent>(problem_.candidates);
    for_each_point(problem_.model, [&](int i) {
      load_.read(i, pull);
      sums.add(problem_.labels[i], pull);
    });
    return sums;
  }

  /// Objects to each candidate that might share its exact position with a neighbour.
  void check_separation(const Balls<Real>& rho) {
    for (int k = 0; k < problem_.candidates; ++k) {
      const Closest& closest = closest_[k];
      if (closest.closeness == 0) continue;  // No edge leaves it.
      const Ball<Real> ratio = rho[k] * Ball<Real>::rounded(closest.closeness, 0);
      findings_.note(k, judge<Real>(ratio, 1), [&] {
        return separation_failure(closest.i, closest.j) +
               fmt::format(
                   "the error bound on its ends, over their distance, is {} and must be "
                   "below 1 (rho is {})",
                   to_text(ratio), to_text(rho[k]));
      });
    }
  }

  /// Takes off the loads what the inner edges already carry. Each thread has rows of its own, and
  /// each row gets its terms in the model's order, so the sums do not depend on the threads.
  void add_inner_flow(const InnerDelta& delta) {
    const bool is_large = edge_count(problem_.model) * problem_.dimension > kEntriesWorthThreads;
    const Index shares = is_large ? problem_.workers.threads() : 1;
    for_each_block(problem_.workers, problem_.rows, problem_.rows / shares + 1,
                   [&](Index first, Index end) {
                     const StandardArithmetic on_this_thread_too;
                     const auto is_ours = [&](int row) { return first <= row && row < end; };
                     Vector<Real, extent> multiplier(problem_.dimension);
                     delta.for_each(problem_, [&](Link edge, Index row) {
                       if (!(is_ours(edge.i) || is_ours(edge.j)) || delta.is_zero(row)) return;
                       multiplier.set_row(delta.table, row);
                       problem_.project(multiplier);
                       multiplier *= problem_.weight(edge);
                       if (is_ours(edge.i)) load_.subtract(edge.i, multiplier);
                       if (is_ours(edge.j)) load_.add(edge.j, multiplier);
                     });
                   });
  }

  /// For each point of a larger candidate, a bound on the load left over at the exact positions.
  Balls<Real> needs(const Balls<Real>& rho) const {
    Balls<Real> need(problem_.rows);
    Vector<Real, extent> load(problem_.dimension);
    for_each_point(problem_.model, [&](int i) {
      const int k = problem_.labels[i];
      if (problem_.point_count[k] == 1) return;
      load_.read(i, load);
      need[i] = norm(load) + rho[k] * Ball<Real>::rounded(doubt_[i], 0);
    });
    return need;
  }

 private:
  static constexpr Index kEntriesWorthThreads = 50'000;

  /// The largest reach / |y| over the edges that leave a candidate, and where to point the user.
  struct Closest {
    Bound closeness = 0;
    int i = 0;
    int j = 0;
  };

  Message separation_failure(int i, int j) const {
    return Message("separation of clusters {} and {} fails at the edge between rows {} and {}: ",
                   problem_.labels[i], problem_.labels[j], Row{i}, Row{j});
  }

  /// Names the edge at once: its undefined pull is about to leave other bounds unknown too.
  void note_touching(Link edge, Ball<Real> length) {
    for (const int end : {edge.i, edge.j}) {
      findings_.note(problem_.labels[end], Outcome::undecided, [&] {
        return separation_failure(edge.i, edge.j) +
               fmt::format("its ends are {} apart", to_text(length));
      });
    }
  }

  const Problem<Real>& problem_;
  Findings& findings_;
  std::vector<Bound> candidate_reach_;
  VectorSums<Real, extent> load_;
  std::vector<Bound> doubt_;  ///< Over rho.
  std::vector<Closest> closest_;
};

}  // namespace sonclust::detail::checker
