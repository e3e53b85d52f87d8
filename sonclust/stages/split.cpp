#include "sonclust/stages/split.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/stages/forecast.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

std::vector<int> cut_overloaded(const Problem& problem, std::vector<Overload> overloaded, int round,
                                Run& run) {
  const Run::InStage stage(run, Stage::split, problem.nodes());
  Partition regions{std::vector<int>(problem.nodes(), -1), 0};
  for (const Overload& overload : overloaded) {
    for (const Index i : overload.nodes) regions.labels[i] = regions.count;
    ++regions.count;
  }
  const Subgraphs inside(problem.graph, regions);
  std::vector<int> parts(problem.nodes(), 0);
  run.workers().run(std::ssize(overloaded), [&](Index task) {
    const auto k = static_cast<int>(task);
    Sketch sketch{problem.dimension, inside.graph(k), std::move(overloaded[k].potentials), {}, {}};
    for (const Index i : inside.nodes(k)) sketch.weights.push_back(problem.weight(i));
    for (const Index e : inside.edges(k)) sketch.edge_weights.push_back(problem.edge_weight(e));
    const int count = std::max(tuning::kPartsOfOverload, sketch.graph.nodes / tuning::kNodesInPart)
                      << std::clamp(round - tuning::kRoundsOfGentleCuts, 0, 10);
    const Partition cut = forecast(std::move(sketch), {count}, run.workers());
    for (int at = 0; const Index i : inside.nodes(k)) parts[i] = 1 + cut[at++];
  });
  return parts;
}

}  // namespace sonclust::detail
