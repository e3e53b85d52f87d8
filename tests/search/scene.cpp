#include "tests/search/scene.hpp"

#include <algorithm>
#include <utility>

#include "tests/sonclust/samples.hpp"

namespace sonclust::testing {

using namespace detail;

Scene::Scene(Model given, double lambda) : model(std::move(given)), scaled(model), run({}) {
  scaled.set_lambda(lambda);
  run.begin(lambda);
}

Partition Scene::truth() const {
  return renumbered(certified(model, scaled.lambda(), {.plain = true}).labels);
}

double imbalance(const Problem& problem, const Clusters& clusters, std::span<const double> delta) {
  const Index d = problem.dimension;
  std::vector<double> loads(problem.points.size());
  for (Index at = 0; at < std::ssize(loads); ++at) {
    const Extended& centroid = clusters.centroids[clusters.partition[at / d] * d + at % d];
    loads[at] = problem.weight(at / d) * difference<double>(centroid, problem.points[at]);
  }
  for (Index at = 0; at < problem.size(); ++at) {
    const double force = problem.capacity(at / d) * delta[at];
    loads[problem.graph.from[at / d] * d + at % d] -= force;
    loads[problem.graph.to[at / d] * d + at % d] += force;
  }
  return std::max(std::ranges::max(loads), -std::ranges::min(loads));
}

double fullest_inner_edge(const Problem& problem, const Partition& partition,
                          std::span<const double> delta) {
  double fullest = 0;
  for (Index e = 0; e < problem.edges(); ++e) {
    if (!is_inner(problem.graph, partition, e)) continue;
    fullest = std::max(fullest, 1 - room_of(&delta[e * problem.dimension], problem.dimension));
  }
  return fullest;
}

bool has_connected_parts(const Graph& graph, const Partition& partition) {
  return components(graph, [&](Index e) { return is_inner(graph, partition, e); }).count ==
         partition.count;
}

}  // namespace sonclust::testing
