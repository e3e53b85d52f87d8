#include "sonclust/path/adaptive_path.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/path/landmarks.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

bool needs_level_between(const Level& lower, const Level& upper, Resolution resolution) {
  if (!lower.is_solved() && !upper.is_solved()) return false;
  if (lower.clustering.labels == upper.clustering.labels) return false;
  const double ratio = upper.lambda() / lower.lambda();
  const int change = std::abs(lower.clusters() - upper.clusters());
  const double allowed = resolution.share * lower.clusters();
  // The first few fusions among thousands of points make no difference to anyone.
  if (ratio > tuning::kLambdaResolution && change > allowed / 10) return true;
  return lower.is_solved() && upper.is_solved() && ratio > resolution.closest &&
         change > std::max(allowed, 1.0);
}

/// Steps around a lambda that cannot be solved, unless a limit was the cause.
Level solve_between(const Level& lower, double upper, const LevelSolver& solver, Run& run) {
  const auto places = places_between(lower.lambda(), upper);
  Level middle = solver(places[0], lower.start());
  for (const double lambda : std::span(places).subspan(1)) {
    if (middle.is_solved() || run.limit()) break;
    if (Level other = solver(lambda, lower.start()); other.is_solved()) return other;
  }
  return middle;
}

}  // namespace

void trace_adaptively(Level first, int fewest_clusters, Resolution resolution,
                      const LevelSolver& solver, Run& run, const LevelSink& add) {
  Level current = std::move(first);
  add(current);
  std::vector<Level> ahead;  // Solved but not yet reached, by falling lambda.
  double stride = tuning::kLambdaResolution;
  while (run.may_begin()) {
    const double lambda = current.lambda();
    if (!ahead.empty() && !needs_level_between(current, ahead.back(), resolution)) {
      const bool quiet = current.clusters() - ahead.back().clusters() <=
                         resolution.share / 20 * current.clusters();
      stride = quiet ? std::min(stride * stride, tuning::kLongestStride)
                     : tuning::kLambdaResolution / 1.05;
      current = std::move(ahead.back());
      ahead.pop_back();
      add(current);
      continue;
    }
    if (ahead.empty() &&
        (current.clusters() == fewest_clusters || lambda > tuning::kLargestLambda)) {
      break;
    }
    const double limit = ahead.empty() ? lambda * stride * stride : ahead.back().lambda();
    ahead.push_back(solve_between(current, limit, solver, run));
    run.finish_level();
  }
  for (auto level = ahead.rbegin(); level != ahead.rend(); ++level) {
    if (level->is_solved()) add(*level);
  }
}

}  // namespace sonclust::detail
