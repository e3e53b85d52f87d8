#include "sonclust/search/polished_search.hpp"

#include <algorithm>
#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/stages/route.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// Returns whether every candidate's loads could be routed.
bool route_candidates(const Problem& problem, Solution& solution, RoutingEffort effort, Run& run) {
  solution.delta_low.clear();
  const Clusters candidates = polished_clusters(solution, problem.dimension);
  try {
    return route(problem, candidates, solution.delta, run, effort).empty();
  } catch (const Interrupted&) {
    return false;  // The method then meets the limit itself, and keeps its last iterate.
  }
}

/// Tests two cheap necessary conditions for x = means to be optimal: no node has to move further
/// than its reach, and the objective does not fall on the way from the means towards the data.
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
  // A step of ADMM is always far cheaper than a directional step of the routing.
  const bool may_wait =
      iterate.threshold || (first_mu_ > 0 && iterate.mu > persistent_below_ * first_mu_);
  const RoutingEffort effort = may_wait ? RoutingEffort::thorough : RoutingEffort::persistent;
  Solution solution = iterate.solution();
  const Finish finish = iterate.extended ? Finish::extended : Finish::ordinary;
  if (!nearest_ || iterate.guess != nearest_guess_ || nearest_->partition != iterate.guess ||
      iterate.extended) {
    return attempt(std::move(solution), finish, effort);
  }
  // This guess has been polished before, and may have failed only for its multipliers. So its
  // centroids are kept, and the routing starts from this iterate's multipliers.
  const Index d = problem_.dimension;
  for (Index e = 0; e < problem_.edges(); ++e) {
    if (iterate.guess[problem_.graph.from[e]] != iterate.guess[problem_.graph.to[e]]) continue;
    std::copy_n(&solution.delta[e * d], d, &nearest_->delta[e * d]);
  }
  return route_candidates(problem_, *nearest_, effort, run_) && submit(*nearest_);
}

bool PolishedSearch::attempt(Solution guess, Finish finish, RoutingEffort effort) {
  Partition guessed = guess.partition;
  if (!polish(problem_, guess, finish, tuning::kMergesOfGuess, run_)) return false;
  nearest_guess_ = std::move(guessed);
  nearest_ = std::move(guess);
  return route_candidates(problem_, *nearest_, effort, run_) && submit(*nearest_);
}

bool PolishedSearch::submit(Solution solution) {
  // Very near a fusion value, the rounding of centroids found in double exceeds the room.
  const bool accepted =
      accepts_(solution) ||
      (polish(problem_, solution, Finish::sharp, 0, run_) &&
       route_candidates(problem_, solution, RoutingEffort::persistent, run_) && accepts_(solution));
  if (accepted) found_ = std::move(solution);
  return accepted;
}

bool PolishedSearch::try_extremes() {
  const std::vector<double> reach = reaches(problem_);
  if (distinct_points_cannot_meet(problem_, reach) &&
      attempt(solution_at_data(problem_), Finish::ordinary, RoutingEffort::thorough)) {
    return true;
  }
  Solution fused{components(problem_.graph), {}, {}, {}};
  fused.x = spread_means(problem_, fused.partition, problem_.points);
  if (!means_may_be_optimal(problem_, reach, fused.x)) return false;
  fused.delta.assign(problem_.edges() * problem_.dimension, 0.0);
  return attempt(std::move(fused), Finish::ordinary, RoutingEffort::thorough);
}

}  // namespace sonclust::detail
