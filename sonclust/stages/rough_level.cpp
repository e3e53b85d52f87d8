#include "sonclust/stages/rough_level.hpp"

#include <algorithm>

#include "sonclust/stages/dual_ascent.hpp"

namespace sonclust::detail {
namespace {

// Stored certificates are compared with what these give, so they are fixed once released.
constexpr int kValuesOfLambda = 3;
constexpr int kStepsAtEach = 10;

RoughLevel level_of(const Sketch& sketch, const DualAscent& ascent) {
  const Graph& graph = sketch.graph;
  const Index d = sketch.dimension;
  RoughLevel level{std::vector<double>(graph.edges()), std::vector<double>(graph.edges())};
  for (Index e = 0; e < graph.edges(); ++e) {
    const double* p = &ascent.x()[graph.from[e] * d];
    const double* q = &ascent.x()[graph.to[e] * d];
    const double* force = &ascent.forces()[e * d];
    const double mass = 1 / (1 / sketch.weights[graph.from[e]] + 1 / sketch.weights[graph.to[e]]);
    level.jumps[e] = length_of(d, [&](Index k) { return p[k] - q[k]; });
    // Its present force, and the further one that would close the jump.
    level.scales[e] = length_of(d, [&](Index k) { return force[k] + mass * (p[k] - q[k]); }) /
                      sketch.edge_weights[e];
  }
  return level;
}

/// The scale by which this share of the nodes with edges has one that fuses.
double scale_for_share(const Graph& graph, const std::vector<double>& scales, double share) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  std::vector<double> soonest(graph.nodes, kNever);
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int i : {graph.from[e], graph.to[e]}) soonest[i] = std::min(soonest[i], scales[e]);
  }
  std::erase(soonest, kNever);
  if (soonest.empty()) return 0;
  const auto chosen = soonest.begin() + static_cast<Index>(share * std::ssize(soonest));
  std::ranges::nth_element(soonest, chosen);
  return *chosen;
}

}  // namespace

RoughLevel solve_rough_level(const Sketch& sketch, double share, Workers& workers) {
  DualAscent ascent(sketch, workers);
  for (int round = 0; round < kValuesOfLambda; ++round) {
    const double scale = scale_for_share(sketch.graph, level_of(sketch, ascent).scales, share);
    if (!(scale > 0)) break;
    ascent.restart(scale);
    ascent.ascend(kStepsAtEach);
  }
  return level_of(sketch, ascent);
}

}  // namespace sonclust::detail
