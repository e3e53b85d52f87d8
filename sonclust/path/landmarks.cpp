#include "sonclust/path/landmarks.hpp"

#include <algorithm>

#include "sonclust/path/round_numbers.hpp"

namespace sonclust::detail {

Landmarks find_landmarks(const ScaledModel& scaled) {
  const Problem& problem = scaled.problem();
  const Graph& graph = problem.graph;
  Landmarks landmarks{components(graph).count, identical_neighbours(problem).count};
  if (landmarks.fewest_clusters == landmarks.most_clusters) return landmarks;

  std::vector<double> speeds(graph.nodes,
                             0.0);  // The most that a point moves for a unit of lambda.
  double total = 0;
  for (Index e = 0; e < graph.edges(); ++e) {
    total += scaled.edge_weight(e);
    for (const int end : {graph.from[e], graph.to[e]}) {
      speeds[end] += scaled.edge_weight(e) / problem.weight(end);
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
  const Spread spread = spread_of(problem);
  const auto round = [&](double scale) {
    const double lambda = std::clamp(scaled.to_model_lambda(scale), 1e-300, kLargestLambda);
    return roundest_between(0.6 * lambda, 0.9 * lambda);
  };
  landmarks.before_first_fusion = round(soonest);
  landmarks.typical = round(spread.radius * spread.total_weight / total);
  return landmarks;
}

ClusterOptions for_exploring(ClusterOptions options) {
  if (options.precision == Precision::automatic) options.precision = Precision::double_only;
  return options;
}

Level solve_between(Clusterer& clusterer, double lower, double upper, const Level* below) {
  const auto at = [&](double share) { return std::pow(lower, 1 - share) * std::pow(upper, share); };
  const auto solve_near = [&](double share) {
    return clusterer.solve(roundest_between(at(share - 0.05), at(share + 0.05)), below);
  };
  Level middle = solve_near(0.5);
  for (const double share : {0.62, 0.38}) {
    if (middle.clustering.status != Status::inconclusive) break;
    if (Level other = solve_near(share); other.is_certified()) return other;
  }
  return middle;
}

}  // namespace sonclust::detail
