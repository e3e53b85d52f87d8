#include "sonclust/search/polished_search.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

constexpr CorrectionEffort kForInteriorPoint{.rounds = 8, .least_room = 1e-3, .persistent = true};
constexpr CorrectionEffort kForAdmm{.rounds = 8, .least_room = 1e-2};

constexpr CorrectionEffort kFromNothing{.rounds = 4, .least_room = 0};

/// Whether the means beat two rivals: each point staying behind, and all staying a little behind.
bool means_may_be_optimal(const Problem& problem, const std::vector<double>& reach,
                          const std::vector<Extended>& means) {
  const Index d = problem.dimension;
  double inertia = 0;
  for (Index i = 0; i < problem.nodes(); ++i) {
    double squared = 0;
    for (Index at = i * d; at < (i + 1) * d; ++at) {
      squared += std::pow(difference<double>(means[at], problem.points[at]), 2);
    }
    if (squared > reach[i] * reach[i]) return false;
    inertia += problem.weight(i) * squared;
  }
  return inertia <= objective(problem, {singletons(problem.nodes()), problem.points});
}

}  // namespace

PolishedSearch::PolishedSearch(const Problem& problem, Run& run, Acceptance accepts,
                               double persistent_below)
    : problem_(problem),
      corrector_(problem, run),
      run_(run),
      accepts_(std::move(accepts)),
      persistent_below_(persistent_below) {}

bool PolishedSearch::look(const Iterate& iterate) {
  const int change =
      std::abs(iterate.guess.count - std::exchange(last_count_, iterate.guess.count));
  if (iterate.starts_run()) {
    first_mu_ = iterate.mu;
    next_attempt_ = 0;
  }
  const bool rough = !iterate.threshold && iterate.mu > tuning::kRoughIterate * first_mu_;
  if (rough || change > tuning::kSettledShare * iterate.guess.count ||
      iterate.number < next_attempt_)
    return false;
  // Methods of many short steps would otherwise spend all their time on attempts.
  next_attempt_ = iterate.number + iterate.number / 8;
  return attempt(iterate);
}

bool PolishedSearch::attempt(const Iterate& iterate) {
  CorrectionEffort effort = iterate.threshold ? kForAdmm : kForInteriorPoint;
  if (first_mu_ > 0 && iterate.mu > persistent_below_ * first_mu_) effort.persistent = false;
  Solution solution = iterate.solution();
  const Finish finish = iterate.extended ? Finish::extended : Finish::ordinary;
  if (!nearest_ || iterate.guess != nearest_guess_ || nearest_->partition != iterate.guess ||
      iterate.extended) {
    return attempt(std::move(solution), finish, effort);
  }
  // A true guess can fail for want of good multipliers. Its centroids are already known.
  const Index d = problem_.dimension;
  for (Index e = 0; e < problem_.edges(); ++e) {
    if (iterate.guess[problem_.graph.from[e]] != iterate.guess[problem_.graph.to[e]]) continue;
    std::copy_n(&solution.delta[e * d], d, &nearest_->delta[e * d]);
  }
  return corrector_.correct(*nearest_, effort).empty() && submit(*nearest_);
}

bool PolishedSearch::attempt(Solution guess, Finish finish, CorrectionEffort effort) {
  Partition guessed = guess.partition;
  if (!polish(problem_, guess, finish, tuning::kMergesOfGuess, run_)) return false;
  nearest_guess_ = std::move(guessed);
  nearest_ = std::move(guess);
  return corrector_.correct(*nearest_, effort).empty() && submit(*nearest_);
}

bool PolishedSearch::submit(Solution solution) {
  // The first routing leaves its own rounding behind, which a second one clears.
  const bool accepted =
      accepts_(solution) ||
      (polish(problem_, solution, Finish::sharp, 0, run_) &&
       corrector_.correct(solution, kForInteriorPoint).empty() && accepts_(solution));
  if (accepted) found_ = std::move(solution);
  return accepted;
}

bool PolishedSearch::try_extremes() {
  const std::vector<double> reach = reaches(problem_);
  if (distinct_points_cannot_meet(problem_, reach) &&
      attempt(solution_at_data(problem_), Finish::ordinary, kFromNothing)) {
    return true;
  }
  Solution fused{components(problem_.graph), {}, {}, {}};
  fused.x = spread_means(problem_, fused.partition, problem_.points);
  if (!means_may_be_optimal(problem_, reach, fused.x)) return false;
  fused.delta.assign(problem_.edges() * problem_.dimension, 0.0);
  return attempt(std::move(fused), Finish::ordinary, kFromNothing);
}

}  // namespace sonclust::detail
