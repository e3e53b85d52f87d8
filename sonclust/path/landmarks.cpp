#include "sonclust/path/landmarks.hpp"

#include <algorithm>

#include "sonclust/graph/round_numbers.hpp"
#include "sonclust/stages/forecast.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

double before_first_fusion(const Problem& problem) {
  const Graph& graph = problem.graph;
  std::vector<double> speeds(graph.nodes, 0.0);  // The most that a point moves for a unit of scale.
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int end : {graph.from[e], graph.to[e]}) {
      speeds[end] += problem.edge_weight(e) / problem.weight(end);
    }
  }
  std::vector<double> y(problem.dimension);
  double soonest = std::numeric_limits<double>::infinity();
  for (Index e = 0; e < graph.edges(); ++e) {
    const double length =
        separation(problem.points, graph.from[e], graph.to[e], problem.dimension, y.data());
    if (length > 0) {
      soonest = std::min(soonest, length / (speeds[graph.from[e]] + speeds[graph.to[e]]));
    }
  }
  if (std::isinf(soonest)) return 1;
  const double lambda =
      std::clamp(problem.strength.to_lambda(soonest), 1e-300, tuning::kLargestLambda);
  return roundest_between(0.6 * lambda, 0.9 * lambda);
}

}  // namespace

Landmarks find_landmarks(const Problem& problem) {
  return {components(problem.graph).count,
          problem.multiplicative ? identical_neighbours(problem).count : problem.nodes(),
          before_first_fusion(problem)};
}

double expect_count(const Problem& problem, int clusters, Run& run) {
  const Run::InStage stage(run, Stage::forecast, problem.nodes());
  const int pieces = std::max(clusters, components(problem.graph).count + 1);
  return before_first_fusion(
      contract(problem, forecast(sketch_of(problem), {pieces}, run.workers())).problem);
}

ClusterOptions for_exploring(ClusterOptions options) {
  if (options.precision == Precision::automatic) options.precision = Precision::double_only;
  return options;
}

std::array<double, 3> places_between(double lower, double upper) {
  const auto at = [&](double share) { return std::pow(lower, 1 - share) * std::pow(upper, share); };
  const auto near = [&](double share) {
    return roundest_between(at(share - 0.05), at(share + 0.05));
  };
  return {near(0.5), near(0.62), near(0.38)};
}

}  // namespace sonclust::detail
