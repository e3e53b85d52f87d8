#include <algorithm>
#include <utility>

#include "sonclust/path/landmarks.hpp"
#include "sonclust/path/path_builder.hpp"

namespace sonclust::detail {
namespace {

// Between neighbouring levels the count may change by this share, or by one; and lambda, where the
// partition changes at all, by this factor. Levels are never closer than the last figure.
constexpr double kCountResolution = 0.15;
constexpr double kLambdaResolution = 1.3;
constexpr double kClosestLevels = 1 + 1e-3;
constexpr double kLongestStride = 100;

bool needs_level_between(const Level& lower, const Level& upper) {
  if (!lower.is_certified() && !upper.is_certified()) return false;
  if (lower.clustering.labels == upper.clustering.labels) return false;
  const double ratio = upper.lambda() / lower.lambda();
  const int change = std::abs(lower.clustering.clusters - upper.clustering.clusters);
  const double allowed = kCountResolution * lower.clustering.clusters;
  // The first few fusions among thousands of points make no difference to anyone.
  if (ratio > kLambdaResolution && change > allowed / 10) return true;
  return lower.is_certified() && upper.is_certified() && ratio > kClosestLevels &&
         change > std::max(allowed, 1.0);
}

}  // namespace

void trace_adaptively(Clusterer& clusterer, PathBuilder& path) {
  const Landmarks landmarks = find_landmarks(clusterer.scaled());
  Run& run = clusterer.run();
  Level current = clusterer.solve(landmarks.before_first_fusion);
  path.add(current.clustering);
  std::vector<Level> ahead;  // Solved but not yet reached, by falling lambda.
  double stride = kLambdaResolution;
  while (run.may_begin()) {
    const Level* start = current.is_certified() ? &current : nullptr;
    const double lambda = current.lambda();
    if (!ahead.empty() && !needs_level_between(current, ahead.back())) {
      const bool quiet = current.clustering.clusters - ahead.back().clustering.clusters <=
                         kCountResolution / 20 * current.clustering.clusters;
      stride = quiet ? std::min(stride * stride, kLongestStride) : kLambdaResolution / 1.05;
      current = std::move(ahead.back());
      ahead.pop_back();
      path.add(current.clustering);
      continue;
    }
    if (ahead.empty() &&
        (current.clustering.clusters == landmarks.fewest_clusters || lambda > kLargestLambda)) {
      break;
    }
    const double limit = ahead.empty() ? lambda * stride * stride : ahead.back().lambda();
    ahead.push_back(solve_between(clusterer, lambda, limit, start));
    ahead.back().clustering.proof = {};
    run.finish_level();
  }
  for (auto level = ahead.rbegin(); level != ahead.rend(); ++level) {
    if (level->is_certified()) path.add(std::move(level->clustering));
  }
}

}  // namespace sonclust::detail
