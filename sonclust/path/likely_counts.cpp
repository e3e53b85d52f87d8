#include "sonclust/path/likely_counts.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "base/table_summary.hpp"
#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/model/canonical.hpp"
#include "sonclust/model/diffusion_graph.hpp"
#include "sonclust/model/edge_list.hpp"
#include "sonclust/model/lattice.hpp"
#include "sonclust/model/principal_axes.hpp"
#include "sonclust/path/judges.hpp"

namespace sonclust::detail {
namespace {

/// The model's graph on the points of `graph`, whose order does not depend on that of the rows.
/// The forecast fails on the complete graph, so the pairs of `graph` stand in for that.
Sketch sketch_of(const Model& model, const AutoGraph& graph, Workers& workers) {
  const Matrix& positions =
      graph.kind == GraphKind::diffusion ? graph.axes : graph.points.coordinates;
  Sketch sketch{static_cast<int>(positions.cols()),
                {graph.points.size(), {}, {}},
                {positions.values().begin(), positions.values().end()},
                point_weights(graph, model.weights),
                {}};
  std::vector<Edge> edges;
  if (model.multiplicative) {
    edges = graph.pairs;
    for (auto& [i, j, weight] : edges)
      weight *= std::midpoint(sketch.weights[i], sketch.weights[j]);
  }
  const double heaviest = std::ranges::max(model.weights);
  for (const auto& [i, j, weight] : model.edges) {
    const Edge edge{graph.point_of_row[i], graph.point_of_row[j], weight / heaviest};
    if (edge.i != edge.j) edges.push_back(edge);
  }
  for (const auto& [i, j, weight] : summed_edges(edges, graph.points.size(), workers)) {
    sketch.graph.add_edge(i, j);
    sketch.edge_weights.push_back(weight);
  }
  return sketch;
}

ForecastTree grow_tree(Sketch sketch, std::span<const int> point_of_row, const Sizing& sizing,
                       Workers& workers) {
  const int points = sketch.graph.nodes;
  const std::vector<int> roots = first_members(components(sketch.graph));
  std::vector<Fusion> fusions = forecast_tree(std::move(sketch), points / 4, workers);
  // Components never fuse. But a cluster is judged when it meets another, so they meet at the end.
  const double last_scale = fusions.empty() ? 1 : fusions.back().scale;
  for (const int root : std::span(roots).subspan(1))
    fusions.push_back({roots[0], root, last_scale});
  return {std::move(fusions), sizing.sizes(point_of_row, points), sizing.min_size};
}

std::vector<Edge> links_of(const NeighborLists& lists, int points) {
  std::vector<Edge> links;
  links.reserve(Index{points} * lists.count());
  for (int p = 0; p < points; ++p) {
    for (const Neighbor& neighbor : lists.before_gap(p)) links.push_back({p, neighbor.point, 1});
  }
  return links;
}

/// Adds the single cluster, and keeps the best level of each count.
std::vector<LikelyCount> best_first(std::vector<LikelyCount> levels) {
  levels.insert(levels.begin(), LikelyCount());
  std::ranges::stable_sort(levels, std::greater{}, &LikelyCount::score);
  std::vector<LikelyCount> best;
  for (std::set<int> seen; const LikelyCount& level : levels) {
    if (seen.insert(level.clusters).second) best.push_back(level);
  }
  return best;
}

std::vector<LikelyCount> judge_neighborhoods(const Model& model, const AutoGraph& graph,
                                             const Sizing& sizing, Workers& workers) {
  Sketch sketch = sketch_of(model, graph, workers);
  const Graph edges = sketch.graph;
  const std::vector<double> weights = sketch.weights;
  const ForecastTree tree = grow_tree(std::move(sketch), graph.point_of_row, sizing, workers);
  std::vector<LikelyCount> counts =
      best_first(graph.kind == GraphKind::diffusion
                     ? judge_by_leaks(tree, links_of(graph.lists, graph.points.size()),
                                      graph.points.coordinates, workers)
                     : judge_by_valleys(tree, graph, edges, weights, workers));
  std::optional<LikelyCount> islands = count_islands(tree, graph);
  if (!islands || islands->clusters <= counts.front().clusters) return counts;
  // Each island that the judge could not see is worth a point.
  islands->score = counts.front().score + islands->clusters - counts.front().clusters;
  counts.push_back(*islands);
  return best_first(std::move(counts));
}

std::vector<LikelyCount> judge_edges(const Model& model, const Sizing& sizing, Workers& workers) {
  const ScaledModel scaled(model);
  Sketch sketch = sketch_of(scaled.problem());
  std::vector<Edge> links;
  for (Index e = 0; e < sketch.graph.edges(); ++e) {
    links.push_back({sketch.graph.from[e], sketch.graph.to[e], sketch.edge_weights[e]});
  }
  const Partition& nodes = scaled.nodes_of_rows();
  const Canonical canonical = canonical_form(model.points, workers);
  std::vector<int> points = first_members(nodes);
  for (int& point : points) point = canonical.point_of_row[point];
  const Matrix coordinates = select_rows(principal_coordinates(canonical.points, workers), points);
  const ForecastTree tree = grow_tree(std::move(sketch), nodes.labels, sizing, workers);
  return best_first(judge_by_leaks(tree, links, coordinates, workers));
}

/// Whether the model's edges look like those of a search for neighbours among the graph's points.
bool joins_near_points(const Model& model, const AutoGraph& graph) {
  constexpr double kReachOverList = 2;
  if (graph.lists.count() == 0) return true;
  double balance = 0;
  for (const auto& [i, j, weight] : model.edges) {
    const int p = graph.point_of_row[i];
    const int q = graph.point_of_row[j];
    const double reach = std::max(graph.lists.of(p).back().squared_distance,
                                  graph.lists.of(q).back().squared_distance);
    const bool is_near =
        graph.points.squared_distance(p, q) <= kReachOverList * kReachOverList * reach;
    balance += is_near ? weight : -weight;
  }
  return balance >= 0;
}

}  // namespace

std::vector<LikelyCount> likely_counts(const Model& model, CountEvidence evidence,
                                       const Sizing& sizing, Workers& workers) {
  std::optional<AutoGraph>& graph = evidence.graph;
  if (evidence.kind == GraphKind::chain || evidence.kind == GraphKind::grid ||
      (!graph && is_chain(model))) {
    return best_first(judge_by_changes(model, sizing, workers));
  }
  if (evidence.kind == GraphKind::edges) {
    // Leaks would cut a long shape into pieces. So valleys judge a graph that follows such a shape.
    if (has_few_dimensions(model.points, workers))
      graph = make_auto_graph(model.points, {}, workers);
    if (!graph || !joins_near_points(model, *graph)) return judge_edges(model, sizing, workers);
  } else if (!graph) {
    graph = make_best_graph(model.points, model.weights, evidence.lists, workers);
  }
  return judge_neighborhoods(model, *graph, sizing, workers);
}

}  // namespace sonclust::detail
