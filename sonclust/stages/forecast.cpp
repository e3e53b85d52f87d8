#include "sonclust/stages/forecast.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

std::vector<double> high_parts(const std::vector<Extended>& values) {
  std::vector<double> parts(values.size());
  std::ranges::transform(values, parts.begin(), [](const Extended& v) { return high_part(v); });
  return parts;
}

}  // namespace

std::vector<double> fusion_scales(const Sketch& sketch, Workers& workers) {
  const Graph& graph = sketch.graph;
  std::vector<double> scales(graph.edges());
  with_dimension(sketch.dimension, [&](auto d) {
    for_each_block(workers, graph.edges(), tuning::rows_in_task(d), [&](Index first, Index end) {
      for (Index e = first; e < end; ++e) {
        const Index i = graph.from[e];
        const Index j = graph.to[e];
        const double* p = &sketch.positions[i * d];
        const double* q = &sketch.positions[j * d];
        const double speed =
            sketch.edge_weights[e] * (1 / sketch.weights[i] + 1 / sketch.weights[j]);
        scales[e] = length_of(d, [&](int k) { return p[k] - q[k]; }) / speed;
      }
    });
  });
  return scales;
}

std::vector<TimedEdge> choose_soonest(const Graph& graph, const std::vector<double>& scales,
                                      double last_scale, Index most) {
  std::vector<TimedEdge> soonest(graph.nodes, {last_scale, -1});
  for (Index e = 0; e < graph.edges(); ++e) {
    for (const int end : {graph.from[e], graph.to[e]}) {
      if (scales[e] < soonest[end].first) soonest[end] = {scales[e], e};
    }
  }
  std::vector<TimedEdge> named;
  for (int i = 0; i < graph.nodes; ++i) {
    const Index e = soonest[i].second;
    if (e >= 0 && (i == graph.from[e] || soonest[graph.from[e]].second != e)) {
      named.push_back(soonest[i]);
    }
  }
  if (std::ssize(named) > most) {
    std::ranges::nth_element(named, named.begin() + most);
    named.resize(most);
  }
  return named;
}

Partition fuse(const Graph& graph, const std::vector<TimedEdge>& named) {
  DisjointSets sets(graph.nodes);
  for (const auto& [scale, e] : named) sets.unite(graph.from[e], graph.to[e]);
  Partition fused;
  fused.count = sets.number(fused.labels);
  return fused;
}

Sketch contract(const Sketch& fine, const Partition& parts, Quotient merged) {
  const Index d = fine.dimension;
  Sketch coarse{fine.dimension,
                {},
                std::vector<double>(parts.count * d, 0.0),
                std::vector<double>(parts.count, 0.0),
                merged.sums(fine.edge_weights)};
  coarse.graph = std::move(merged.graph);
  for (Index i = 0; i < fine.graph.nodes; ++i) {
    const double share = fine.weights[i] / (coarse.weights[parts[i]] += fine.weights[i]);
    double* mean = &coarse.positions[parts[i] * d];
    for (Index k = 0; k < d; ++k) mean[k] += share * (fine.positions[i * d + k] - mean[k]);
  }
  return coarse;
}

Sketch sketch_of(const Problem& problem) {
  return {problem.dimension, problem.graph, high_parts(problem.points), high_parts(problem.weights),
          high_parts(problem.edge_weights)};
}

Partition forecast(Sketch sketch, const Horizon& horizon, Workers& workers) {
  Partition pieces = singletons(sketch.graph.nodes);
  while (true) {
    const bool is_bulky = sketch.graph.edges() * sketch.dimension > horizon.size;
    const int surplus = pieces.count - (is_bulky ? horizon.fewest : horizon.pieces);
    if (surplus <= 0) return pieces;
    const auto most = static_cast<int>(std::ceil(tuning::kShareFusedInRound * pieces.count));
    const Partition fused =
        fuse(sketch.graph, choose_soonest(sketch.graph, fusion_scales(sketch, workers),
                                          horizon.scale, std::min(most, surplus)));
    // Near the last scale only a few pieces fuse in a round, which still costs a whole pass.
    const bool is_slow =
        pieces.count - fused.count < tuning::kLeastShareOfRound * std::min(most, surplus);
    pieces = compose(pieces, fused);
    if (is_slow) return pieces;
    sketch = contract(sketch, fused, quotient(sketch.graph, fused));
  }
}

std::vector<Fusion> forecast_tree(Sketch sketch, int few_pieces, Workers& workers) {
  std::vector<int> members = singletons(sketch.graph.nodes).labels;  // A node of each piece.
  std::vector<Fusion> fusions;
  while (true) {
    const Graph& graph = sketch.graph;
    const double share =
        graph.nodes > few_pieces ? tuning::kShareFusedInRound : tuning::kShareFusedNearTop;
    std::vector<TimedEdge> named =
        choose_soonest(graph, fusion_scales(sketch, workers), Horizon().scale,
                       std::max<Index>(1, static_cast<Index>(share * graph.nodes)));
    if (named.empty()) return fusions;
    std::ranges::sort(named);
    for (const auto& [scale, e] : named) {
      fusions.push_back({members[graph.from[e]], members[graph.to[e]], scale});
    }
    const Partition fused = fuse(graph, named);
    std::vector<int> firsts = first_members(fused);
    for (int& first : firsts) first = members[first];
    members = std::move(firsts);
    sketch = contract(sketch, fused, quotient(graph, fused));
  }
}

}  // namespace sonclust::detail
