#include "sonclust/stages/centroid_newton.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

constexpr double kUnitRoundoff = 0x1p-53;

/// The factor of a large graph grows faster than the graph, unless that is nearly a tree.
LinearSolver solver_for(const Problem& problem) {
  const bool is_dear = problem.nodes() >= 2 * tuning::kLargestPatch &&
                       2 * problem.edges() > Index{3} * problem.nodes();
  return is_dear && problem.dimension <= tuning::kMostPatchFeatures ? LinearSolver::by_patches
                                                                    : LinearSolver::automatic;
}

}  // namespace

template <class Scalar>
CentroidNewton<Scalar>::CentroidNewton(const Problem& problem, Solution start, Run& run)
    : problem_(problem),
      run_(run),
      system_(problem.graph, problem.dimension, run.resources, solver_for(problem)),
      centroids_(std::move(start.x)),
      lengths_(problem.edges()),
      directions_(std::move(start.delta)),
      crossings_(problem.edges(), 0),
      capacities_(problem.edges(), 1, system_.kernels().lanes),
      stiffness_(problem.edges(), problem.dimension + kAxis, system_.kernels().lanes),
      descent_(centroids_.size()) {
  for (const Extended& weight : problem.weights) weights_.push_back(rounded<Scalar>(weight));
  with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> y(d);
    for (Index e = 0; e < problem.edges(); ++e) {
      capacities_(e, 0) = problem.capacity_in<Scalar>(e);
      force_unit_ = std::max(force_unit_, problem.capacity(e));
      lengths_[e] = separation(centroids_, problem.graph.from[e], problem.graph.to[e], d, y.data());
      if (!(lengths_[e] > 0)) crossings_[e] = tuning::kCrossingsToCollide;
      // A multiplier near the unit sphere gives the direction more accurately than a short y does.
      double* w = &directions_[e * d];
      const double norm = std::sqrt(squared_length(w, d));
      for (int k = 0; k < d; ++k) w[k] = norm > 0.5 ? -w[k] / norm : y[k] / lengths_[e];
    }
  });
}

/// Updates an edge's t and w for its new y. If the edge has settled, it takes t = |y| and
/// w = y / |y|, and returns true.
template <class Scalar>
template <class Dimension>
bool CentroidNewton<Scalar>::follow_edge(Index e, const double* y, double length, bool after_step,
                                         Dimension d) {
  double* w = &directions_[e * d];
  double& t = lengths_[e];
  if (after_step) {
    const double along = sum_over(d, [&](int k) { return w[k] * y[k]; });
    const double inverse_t = 1 / t;
    for (int k = 0; k < d; ++k) w[k] += (y[k] - along * w[k]) * inverse_t;
    const double to_unit = 1 / std::sqrt(squared_length(w, d));
    for (int k = 0; k < d; ++k) w[k] *= to_unit;
    crossings_[e] = along > 0 ? 0 : crossings_[e] + 1;
    t = std::max(along > 0 ? length : 0, tuning::kLeastShrinkage * t);
  }
  const double mismatch = sum_over(d, [&](int k) { return (y[k] - t * w[k]) * (y[k] - t * w[k]); });
  if (!(mismatch < tuning::kSettledEdge * tuning::kSettledEdge * t * t)) return false;
  t = length;
  const double inverse_t = 1 / t;
  for (int k = 0; k < d; ++k) w[k] = y[k] * inverse_t;
  return true;
}

template <class Scalar>
template <class Gradient>
auto CentroidNewton<Scalar>::survey(bool after_step) -> Survey {
  Survey found;
  std::vector<Gradient> gradient(centroids_.size());
  closest_ = std::numeric_limits<double>::infinity();
  with_dimension(problem_.dimension, [&](auto d) {
    for (Index at = 0; at < std::ssize(gradient); ++at) {
      gradient[at] = rounded<Gradient>(problem_.weights[at / d]) *
                     difference<Gradient>(centroids_[at], problem_.points[at]);
    }
    std::vector<double> sizes(problem_.nodes(), std::numeric_limits<double>::min());
    for (Index at = 0; at < std::ssize(gradient); ++at) {
      sizes[at / d] = std::max(sizes[at / d], std::abs(high_part(centroids_[at])));
    }
    std::vector<Gradient> precise_y(d);
    std::vector<double> y(d);
    for (Index e = 0; e < problem_.edges(); ++e) {
      const Index i = problem_.graph.from[e];
      const Index j = problem_.graph.to[e];
      const Gradient length = separation(centroids_, i, j, d, precise_y.data());
      for (int k = 0; k < d; ++k) y[k] = high_part(precise_y[k]);
      const bool settled = follow_edge(e, y.data(), high_part(length), after_step, d);
      found.unsettled += settled ? 0 : 1;
      found.collided += crossings_[e] >= tuning::kCrossingsToCollide ? 1 : 0;
      closest_ = std::min(closest_, lengths_[e] / std::max(sizes[i], sizes[j]));

      // The force has the direction w + (y - (w'y) w) / t, which is y / |y| on a settled edge.
      const double* w = &directions_[e * d];
      const Gradient tension =
          problem_.capacity_in<Gradient>(e) / (settled ? length : Gradient(lengths_[e]));
      const double stretch =
          settled ? 0 : lengths_[e] - sum_over(d, [&](int k) { return w[k] * y[k]; });
      for (int k = 0; k < d; ++k) {
        const Gradient force = tension * (precise_y[k] + stretch * w[k]);
        gradient[i * d + k] += force;
        gradient[j * d + k] -= force;
      }
    }
  });
  for (Index i = 0, at = 0; i < problem_.nodes(); ++i) {
    for (int k = 0; k < problem_.dimension; ++k, ++at) {
      descent_[at] = -rounded<Scalar>(gradient[at]);
      const double force = high_part(gradient[at]) / force_unit_;
      found.gradient += force * force / problem_.weight(i);
    }
  }
  found.gradient = std::sqrt(found.gradient);
  return found;
}

template <class Scalar>
bool CentroidNewton<Scalar>::factorize() {
  const int d = problem_.dimension;
  for (Index e = 0; e < problem_.edges(); ++e) {
    stiffness_(e, kAcross) = 1 / lengths_[e];
    for (int k = 0; k < d; ++k) stiffness_(e, kAxis + k) = directions_[e * d + k];
    if constexpr (std::is_same_v<Scalar, Extended>) {
      // With |w| = 1 to only 16 digits, the large stiffness across w would leak into that along it.
      Extended squared = 0.0;
      for (int k = 0; k < d; ++k) squared += sqr(stiffness_(e, kAxis + k));
      const Extended to_unit = 1.0 / root(squared);
      for (int k = 0; k < d; ++k) stiffness_(e, kAxis + k) *= to_unit;
    }
  }
  return system_.factorize(weights_, capacities_, stiffness_);
}

/// Estimates the rounding error of a gradient in double, which sums edge forces that nearly cancel.
template <class Scalar>
double CentroidNewton<Scalar>::rounding_of_gradient() const {
  std::vector<double> pulls(problem_.nodes(), 0.0);
  for (Index e = 0; e < problem_.edges(); ++e) {
    pulls[problem_.graph.from[e]] += problem_.capacity(e) / force_unit_;
    pulls[problem_.graph.to[e]] += problem_.capacity(e) / force_unit_;
  }
  double sum = 0;
  for (Index i = 0; i < problem_.nodes(); ++i) sum += pulls[i] * pulls[i] / problem_.weight(i);
  return kUnitRoundoff * std::sqrt(sum);
}

template <class Scalar>
template <class Gradient>
NewtonEnd CentroidNewton<Scalar>::minimize(int most_steps, double sharpness) {
  const double rounding = rounding_of_gradient();
  const double goal = 8 * rounding * std::max(sharpness, kUnitRoundoff);
  double previous = std::numeric_limits<double>::infinity();
  for (int step = 0; run_.may_continue(); ++step) {
    const Survey found = survey<Gradient>(step > 0);
    if (found.collided > 0) return NewtonEnd::collided;
    if (!std::isfinite(found.gradient)) break;
    const bool settled = found.unsettled == 0;
    // The centroids' own rounding, over a short edge, can keep the gradient above its goal.
    const bool stagnant = found.gradient > previous / 2 || step == most_steps;
    const double acceptable = tuning::kNearRounding * rounding * (1 + kUnitRoundoff / closest_);
    if (settled && (found.gradient <= goal || (stagnant && found.gradient <= acceptable))) {
      return NewtonEnd::converged;
    }
    if (step == most_steps) break;
    const bool keep_factor =
        factored_ && settled &&
        (found.gradient < tuning::kWorthKeepingFactor * previous || found.gradient <= acceptable);
    factored_ = keep_factor || factorize();
    if (!factored_) break;
    for (Scalar& entry : descent_) entry /= force_unit_;
    system_.solve(descent_, settled ? tuning::kFineNewtonStep : tuning::kRoughNewtonStep);
    for (std::size_t at = 0; at < centroids_.size(); ++at) {
      centroids_[at] += descent_[at] * force_unit_;
    }
    previous = found.gradient;
  }
  return NewtonEnd::failed;
}

template <class Scalar>
Solution CentroidNewton<Scalar>::solution() const {
  Solution solution{
      components(problem_.graph,
                 [&](Index e) { return crossings_[e] >= tuning::kCrossingsToCollide; }),
      centroids_,
      directions_,
      {}};
  for (double& entry : solution.delta) entry = std::isfinite(entry) ? -entry : 0;
  return solution;
}

template class CentroidNewton<double>;
template class CentroidNewton<Extended>;
template NewtonEnd CentroidNewton<double>::minimize<double>(int, double);
template NewtonEnd CentroidNewton<double>::minimize<Extended>(int, double);
template NewtonEnd CentroidNewton<Extended>::minimize<Extended>(int, double);

}  // namespace sonclust::detail
