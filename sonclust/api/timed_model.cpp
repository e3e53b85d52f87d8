#include <sonclust/detail/timed_model.hpp>

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/stopwatch.hpp"
#include "sonclust/api/describe.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {
namespace {

// Without a graph there is not even a guess, so one that is quick to build is always finished.
constexpr double kSecondsOfGrace = 0.5;

std::string explain(Status limit) {
  return fmt::format("{} came while the graph was being built, so nothing was clustered",
                     limit == Status::time_limit ? "the time limit" : "an interruption");
}

}  // namespace

ClusterOptions TimedModel::remaining(ClusterOptions options) const {
  if (options.time_limit > 0) options.time_limit = std::max(options.time_limit - seconds, 0.0);
  return options;
}

Clustering TimedModel::no_clustering(double lambda, const ClusterOptions& options) const {
  Clustering result;
  result.status = stopped.value_or(Status::inconclusive);
  result.message = explain(result.status);
  result.limit = stopped;
  result.lambda = lambda;
  result.clusters = static_cast<int>(model.points.rows());
  result.labels = singletons(result.clusters).labels;
  result.certified.assign(result.clusters, false);
  result.outliers = find_outliers(result, options);
  result.centroids = model.points;
  result.objective = std::numeric_limits<double>::quiet_NaN();
  result.proof = {lambda, result.labels, result.certified, ExactWitness{}};
  return result;
}

Path TimedModel::no_path() const {
  Path path;
  path.status = stopped.value_or(Status::inconclusive);
  path.message = explain(path.status);
  return path;
}

TimedModel make_timed_model(const Matrix& points, ModelOptions options,
                            const ClusterOptions& limits) {
  const Stopwatch clock;
  TimedModel timed;
  Progress progress{.gap = std::numeric_limits<double>::quiet_NaN(), .stage = "graph"};
  options.may_continue = [&] {
    progress.seconds = clock.seconds();
    const bool is_wanted = !limits.progress || limits.progress(progress);
    if (progress.seconds < kSecondsOfGrace) return true;
    if (progress.seconds >= limits.time_limit) timed.stopped = Status::time_limit;
    if (!is_wanted) timed.stopped = Status::interrupted;
    return !timed.stopped;
  };
  try {
    timed.model = make_model(points, options, timed.notes);
    timed.stopped.reset();
  } catch (const Interrupted&) {
    timed.model.points = points;
    timed.model.weights.assign(points.rows(), 1);
  }
  timed.seconds = clock.seconds();
  return timed;
}

}  // namespace sonclust::detail
