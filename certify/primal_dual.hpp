#pragma once

// What the two tests on a primal-dual point share.

#include <utility>
#include <vector>

#include "certify/problem.hpp"

namespace sonclust::detail::checker {

/// For each candidate, rho = sqrt(2 gap) of its component, with delta projected. Then
/// sum r_i |x_i - exact x_i|^2 <= rho^2. The gap is summed from terms that are not negative.
template <class Real>
Vector<Real> gap_radii(const Problem<Real>& problem, const PrimalDual& point) {
  const SplitMatrix x{point.x, point.x_low};
  const SplitMatrix deltas{point.delta, point.delta_low};
  Vector<Real> y(problem.dimension);
  Vector<Real> delta(problem.dimension);
  VectorSums<Real> residual(problem.rows, problem.dimension);  // r_i (x_i - a_i) - flow_i
  Vector<Real> twice_gap(problem.candidates);

  for_each_edge(problem.model, [&](Link edge) {
    x.difference(edge.i, edge.j, y);
    deltas.read(edge.number, delta);
    problem.project(delta);
    const Ball<Real> weight = problem.weight(edge);
    residual.add_opposed(edge.j, edge.i, weight, delta);
    const Ball<Real> term = weight * (problem.lambda * norm(y) + dot(y, delta));
    twice_gap[problem.labels[edge.i]] += term + term;
  });
  for_each_point(problem.model, [&](int i) {
    x.offset(i, problem.model.points.row(i), y);
    residual.add(i, problem.point_weight[i], y);
    residual.read(i, y);
    twice_gap[problem.labels[i]] += dot(y, y) * inverse(problem.point_weight[i]);
  });
  return problem.root_sums_by_component(std::move(twice_gap));
}

/// The weighted mean of x over each candidate. It is kept as a shift from the candidate's first
/// point, so that data far from the origin loses nothing.
template <class Real>
class Means {
 public:
  Means(const Problem<Real>& problem, const SplitMatrix& x)
      : problem_(problem), x_(x), shifts_(problem.candidates * problem.dimension) {
    Vector<Real> y(problem.dimension);
    VectorSums<Real> moments(problem.candidates, problem.dimension);
    for_each_point(problem.model, [&](int i) {
      const int k = problem.labels[i];
      x.difference(i, problem.first_point[k], y);
      moments.add(k, problem.point_weight[i], y);
    });
    for (int k = 0; k < problem.candidates; ++k) {
      moments.read(k, y);
      scale(y, inverse(problem.candidate_weight[k]));
      for (Index c = 0; c < problem.dimension; ++c) shifts_[k * problem.dimension + c] = y[c];
    }
  }

  /// The mean of candidate k, less a point of the data.
  void offset(int k, std::span<const double> point, Vector<Real>& out) const {
    x_.offset(problem_.first_point[k], point, out);
    for (Index c = 0; c < problem_.dimension; ++c) out[c] += shift(k, c);
  }

  /// The mean of candidate k, less x_i.
  void from_point(int k, int i, Vector<Real>& out) const {
    x_.difference(problem_.first_point[k], i, out);
    for (Index c = 0; c < problem_.dimension; ++c) out[c] += shift(k, c);
  }

  /// The mean of candidate k, less that of candidate l.
  void from_mean(int k, int l, Vector<Real>& out) const {
    from_point(k, problem_.first_point[l], out);
    for (Index c = 0; c < problem_.dimension; ++c) out[c] += -shift(l, c);
  }

 private:
  Ball<Real> shift(int k, Index c) const { return shifts_[k * problem_.dimension + c]; }

  const Problem<Real>& problem_;
  SplitMatrix x_;
  Vector<Real> shifts_;
};

}  // namespace sonclust::detail::checker
