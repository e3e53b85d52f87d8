#include "sonclust/methods/admm.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {
namespace {

constexpr int kStepsBetweenLooks = 8;
constexpr int kFirstConjugateSteps = 8;  // With no earlier x to start from.
// With multiplicative weights most edges are long, and those in doubt are far shorter than the
// mean.
constexpr double kMultiplicativeShare = 0.01;
constexpr int kMultiplicativeRung = 3;  // Which puts the top of the ladder near the mean length.

/// Sweeps the threshold down a geometric ladder and up again, one rung deeper each time. An edge of
/// length s settles quickly only while the threshold is near s, and near a fusion value the lengths
/// span many decades. So no one threshold suits all edges, but each rung suits some.
///
/// ADMM is proved to converge only for a fixed threshold, and too fast a sweep does stall it. So a
/// sweep that makes no headway doubles the stay on every rung.
class ThresholdLadder {
 public:
  /// The threshold `start` stands this many rungs below the top.
  ThresholdLadder(double start, int rung) : top_(start * std::pow(kRatio, rung)), rung_(rung) {}

  /// The threshold to go on with after a look, given the residual of the latest step.
  double next(double residual) {
    if (++looks_ >= stay_) {
      looks_ = 0;
      if (rung_ == 0 && !descending_) begin_sweep(residual);
      if (rung_ == depth_) descending_ = false;
      rung_ += descending_ ? 1 : -1;
    }
    return top_ * std::pow(kRatio, -rung_);
  }

 private:
  static constexpr double kRatio = 4;
  static constexpr int kFirstDepth = 7;
  static constexpr int kLastDepth = 11;  // Each rung costs delta two more bits, lost to rounding.

  void begin_sweep(double residual) {
    // While the ladder may yet be too short, it is enough that the residual does not grow.
    const double wanted = depth_ < kLastDepth ? least_residual_ : least_residual_ / 2;
    if (!(residual <= wanted)) stay_ *= 2;
    least_residual_ = std::min(least_residual_, residual);
    depth_ = std::min(depth_ + 1, kLastDepth);
    descending_ = true;
  }

  double top_;
  int rung_;
  int depth_ = kFirstDepth;
  bool descending_ = true;
  int stay_ = 1;  // In looks.
  int looks_ = 0;
  double least_residual_ = std::numeric_limits<double>::infinity();  // On the top rung.
};

}  // namespace

Admm::Admm(const Problem& problem, double threshold, double relaxation, Resources& resources,
           int conjugate_steps)
    : problem_(problem),
      threshold_(threshold),
      relaxation_(relaxation),
      spread_(spread_of(problem)),
      kernels_(choose_kernels<double>(problem.dimension)),
      sweep_(Sweep<double>::over_edges(problem.graph, problem.dimension, kernels_.lanes,
                                       resources.workers)),
      workers_(resources.workers),
      conjugate_steps_(conjugate_steps),
      capacity_(problem.edges(), 1, kernels_.lanes),
      state_(problem.edges(), problem.dimension, kernels_.lanes),
      points_(problem.points.size()),
      x_(points_.size()),
      flow_(points_.size()) {
  for (Index e = 0; e < problem.edges(); ++e) capacity_(e, 0) = problem.capacity(e);
  for (std::size_t at = 0; at < points_.size(); ++at) {
    points_[at] = difference<double>(problem.points[at], spread_.mean[at % problem.dimension]);
  }
  if (!problem.multiplicative && conjugate_steps == 0) {
    matrix_.emplace(problem.graph, plan_elimination(problem.graph), 1, resources);
  }
  factorize();
}

double Admm::natural_threshold(const Problem& problem) {
  return with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> y(d);
    double lengths = 0;
    double total = 0;
    for (Index e = 0; e < problem.edges(); ++e) {
      lengths += problem.capacity(e) * separation(problem.points, problem.graph.from[e],
                                                  problem.graph.to[e], d, y.data());
      total += problem.capacity(e);
    }
    return lengths / total * (problem.multiplicative ? kMultiplicativeShare : 1);
  });
}

void Admm::factorize() {
  if (problem_.multiplicative) return;
  std::vector<double> weights(problem_.nodes());
  std::vector<double> penalties(problem_.edges());
  for (Index i = 0; i < problem_.nodes(); ++i) weights[i] = problem_.weight(i);
  for (Index e = 0; e < problem_.edges(); ++e) penalties[e] = problem_.capacity(e) / threshold_;
  ++factorizations_;
  if (!matrix_) {
    penalties.insert(penalties.end(), weights.begin(), weights.end());
    rough_solver_.emplace(with_earth(problem_.graph), std::move(penalties), problem_.nodes(),
                          workers_);
    x_.assign(x_.size(), 0.0);
    product_.clear();
    return;
  }
  // The matrix is diagonally dominant. Should it fail even so, the iterates are NaN, which no test
  // accepts.
  matrix_->factorize_laplacian(weights, penalties);
}

// (diag(r) + L / threshold) x = r a + flow(2 v - h) / threshold, with L the Laplacian of the
// capacities. Multiplicative ones make L a multiple of diag(r) on vectors of mean zero.
void Admm::solve_for_x() {
  const double stiffening = 1 + problem_.strength.scale * spread_.total_weight / threshold_;
  const double inverse_threshold = 1 / threshold_;
  std::vector<double> side(rough_solver_ ? x_.size() + problem_.dimension : 0);
  std::vector<double>& out = rough_solver_ ? side : x_;
  for (Index i = 0, at = 0; i < problem_.nodes(); ++i) {
    const double weight = problem_.weight(i);
    const double factor = problem_.multiplicative ? 1 / (weight * stiffening) : 1;
    for (int k = 0; k < problem_.dimension; ++k, ++at) {
      out[at] = (weight * points_[at] + flow_[at] * inverse_threshold) * factor;
    }
  }
  if (matrix_) matrix_->solve(x_);
  if (rough_solver_) approach(std::move(side));
}

/// The side has a spare row, for the earth.
void Admm::approach(std::vector<double> side) {
  const bool is_first = product_.empty();
  product_.resize(side.size(), 0.0);
  std::vector<double> move(side.size());
  std::ranges::transform(side, product_, move.begin(), std::minus());
  rough_solver_->solve(move, problem_.dimension,
                       {0, is_first ? kFirstConjugateSteps : conjugate_steps_}, workers_, product_);
  std::ranges::transform(side, product_, product_.begin(), std::minus());
  for (std::size_t at = 0; at < x_.size(); ++at) x_[at] += move[at];
}

void Admm::update_edges(double relaxation) {
  std::array<AdmmTotals, kMostSlices> totals{};
  std::fill(flow_.begin(), flow_.end(), 0.0);
  sweep_.accumulate(flow_, [&](const Slice<double>& slice, Index k) {
    totals[k] =
        kernels_.graph->admm_update(capacity_, state_, x_.data(), threshold_, relaxation, slice);
  });
  totals_ = {};
  for (const AdmmTotals& part : totals) {
    totals_.mismatch += part.mismatch;
    totals_.change += part.change;
    totals_.slack += part.slack;
  }
}

void Admm::step() {
  solve_for_x();
  update_edges(relaxation_);
}

double Admm::state_length(Index e) const {
  double squared = 0;
  for (int k = 0; k < problem_.dimension; ++k) squared += state_(e, k) * state_(e, k);
  return std::sqrt(squared);
}

// v and delta stay as they are, so only the part of h within the old threshold is rescaled.
void Admm::set_threshold(double threshold) {
  if (threshold == threshold_) return;
  for (Index e = 0; e < problem_.edges(); ++e) {
    const double factor = 1 + (threshold - threshold_) / std::max(state_length(e), threshold_);
    for (int k = 0; k < problem_.dimension; ++k) state_(e, k) *= factor;
  }
  threshold_ = threshold;
  factorize();
  update_edges(0);
}

Partition Admm::guess(double margin) const {
  return components(problem_.graph,
                    [&](Index e) { return state_length(e) <= (1 - margin) * threshold_; });
}

Solution Admm::solution(Partition partition) const {
  const int d = problem_.dimension;
  Solution solution{std::move(partition), {}, std::vector<double>(problem_.edges() * d), {}};
  solution.x.reserve(x_.size());
  for (std::size_t at = 0; at < x_.size(); ++at)
    solution.x.push_back(spread_.mean[at % d] + x_[at]);
  for (Index e = 0; e < problem_.edges(); ++e) {
    const double factor = -1 / std::max(state_length(e), threshold_);
    for (int k = 0; k < d; ++k) solution.delta[e * d + k] = factor * state_(e, k);
  }
  return solution;
}

Attempt run_admm(const Problem& problem, std::optional<double> fixed_threshold, Run& run,
                 const StopTest& stop_test) {
  Admm admm(problem, fixed_threshold ? *fixed_threshold : Admm::natural_threshold(problem),
            fixed_threshold ? 1 : kAdmmRelaxation, run.resources);
  Iterate iterate;
  iterate.solution = [&] { return admm.solution(iterate.guess); };
  ThresholdLadder ladder(admm.threshold(), problem.multiplicative ? kMultiplicativeRung : 0);
  while (run.may_iterate(admm.edge_gap())) {
    admm.step();
    ++iterate.number;
    ++run.work.admm_steps;
    if (run.options.method == Method::admm) {
      run.work.iterations = iterate.number;
      run.work.factorizations = admm.factorizations();
    }
    if (iterate.number % kStepsBetweenLooks != 0) continue;
    iterate.threshold = admm.threshold();
    iterate.guess = admm.guess();
    if (stop_test(iterate)) return {End::done, iterate.solution()};
    if (!fixed_threshold) admm.set_threshold(ladder.next(admm.residual()));
  }
  return {End::limit, admm.solution(admm.guess())};
}

}  // namespace sonclust::detail
