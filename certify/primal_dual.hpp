#pragma once

// What the two tests on a primal-dual point share.

#include <utility>
#include <vector>

#include "certify/findings.hpp"
#include "certify/problem.hpp"

namespace sonclust::detail::checker {

/// For each candidate, rho = sqrt(2 gap) of its component, with delta projected. Then
/// sum r_i |x_i - exact x_i|^2 <= rho^2. The gap is summed from terms that are not negative.
template <class Real>
Balls<Real> gap_radii(const Problem<Real>& problem, const PrimalDual& point) {
  const SplitMatrix x{point.x, point.x_low};
  const SplitMatrix deltas{point.delta, point.delta_low};
  Vector<Real> y(problem.dimension);
  Vector<Real> delta(problem.dimension);
  VectorSums<Real> residual = problem.sums(problem.rows);  // r_i (x_i - a_i) - flow_i
  Balls<Real> twice_gap(problem.candidates);

  problem.for_each_edge([&](Link edge) {
    y.set_difference(x, edge.i, edge.j);
    delta.set_row(deltas, edge.number);
    problem.project(delta);
    const Ball<Real> weight = problem.weight(edge);
    const Ball<Real> term = weight * (problem.lambda * norm(y) + dot(y, delta));
    twice_gap[problem.labels[edge.i]] += term + term;
    delta *= weight;
    residual.subtract(edge.i, delta);
    residual.add(edge.j, delta);
  });
  for_each_point(problem.model, [&](int i) {
    y.set_offset(x, i, problem.model.points.row(i));
    y *= problem.point_weight[i];
    residual.add(i, y);
    residual.read(i, y);
    twice_gap[problem.labels[i]] += dot(y, y) * inverse(problem.point_weight[i]);
  });
  return problem.root_sums_by_component(std::move(twice_gap));
}

/// By the gap, x_i is within rho / sqrt(r_i) of its centroid. So each candidate's heaviest point
/// stands for it.
template <class Real>
void locate_centroids(const Problem<Real>& problem, const SplitMatrix& x, const Balls<Real>& rho,
                      Findings& findings) {
  std::vector<int> heaviest = problem.first_point;
  for_each_point(problem.model, [&](int i) {
    int& best = heaviest[problem.labels[i]];
    if (problem.point_weight[i].mid > problem.point_weight[best].mid) best = i;
  });
  findings.begin_centroids(problem.dimension);
  for (int k = 0; k < problem.candidates; ++k) {
    const int i = heaviest[k];
    const long double reach = inverse(sqrt(problem.point_weight[i])).bound();
    findings.locate(k, x.high.row(i), reach * rho[k].bound() + x.low_size(i));
  }
}

/// The weighted mean of x over each candidate. It is kept as a shift from the candidate's first
/// point, so that data far from the origin loses nothing.
template <class Real>
class Means {
 public:
  Means(const Problem<Real>& problem, const SplitMatrix& x)
      : problem_(problem), x_(x), shifts_(problem.candidates, Vector<Real>(problem.dimension)) {
    Vector<Real> y(problem.dimension);
    VectorSums<Real> moments = problem.sums(problem.candidates);
    for_each_point(problem.model, [&](int i) {
      const int k = problem.labels[i];
      y.set_difference(x, i, problem.first_point[k]);
      y *= problem.point_weight[i];
      moments.add(k, y);
    });
    for (int k = 0; k < problem.candidates; ++k) {
      moments.read(k, shifts_[k]);
      shifts_[k] *= inverse(problem.candidate_weight[k]);
    }
  }

  /// The mean of candidate k, less a point of the data.
  void offset(int k, std::span<const double> point, Vector<Real>& out) const {
    out.set_offset(x_, problem_.first_point[k], point);
    out += shifts_[k];
  }

  /// The mean of candidate k, less x_i.
  void from_point(int k, int i, Vector<Real>& out) const {
    out.set_difference(x_, problem_.first_point[k], i);
    out += shifts_[k];
  }

  /// The mean of candidate k, less that of candidate l.
  void from_mean(int k, int l, Vector<Real>& out) const {
    from_point(k, problem_.first_point[l], out);
    out -= shifts_[l];
  }

 private:
  const Problem<Real>& problem_;
  SplitMatrix x_;
  std::vector<Vector<Real>> shifts_;
};

}  // namespace sonclust::detail::checker
