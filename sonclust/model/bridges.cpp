#include "sonclust/model/bridges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sonclust/graph/disjoint_sets.hpp"

namespace sonclust::detail {
namespace {

/// Prim's method compares all pairs of the sample, which takes under a millisecond in the plane.
constexpr int kSampleSize = 600;
/// With more components than this, the sample could not give each a few points.
constexpr int kMostSampledComponents = 200;

/// Every `stride`-th point of each component, starting with its first. The points lie in the order
/// of a space-filling curve, so these are spread evenly.
std::vector<int> sample_components(std::span<const int> component, int count, int stride) {
  std::vector<int> seen(count);
  std::vector<int> sample;
  for (int p = 0; p < std::ssize(component); ++p) {
    if (seen[component[p]]++ % stride == 0) sample.push_back(p);
  }
  return sample;
}

/// Pairs each of these points with its nearest few among them.
std::vector<Edge> near_pairs(const PointSet& points, std::span<const int> sample,
                             Workers& workers) {
  const PointSet subset = make_point_set(points.coordinates, sample);
  std::vector<Edge> pairs = neighbor_pairs(subset, nearest_neighbors(subset, 4, workers));
  for (auto& [p, q, squared] : pairs) {
    p = subset.rows[p];
    q = subset.rows[q];
    squared = points.squared_distance(p, q);
  }
  return pairs;
}

/// A minimum spanning tree of the sample by Prim's method, where travel in a component is free.
std::vector<Edge> spanning_pairs(const PointSet& points, std::span<const int> sample,
                                 std::span<const int> component) {
  std::vector<Edge> outside;  // From each point not yet reached to the nearest that is.
  for (const int p : sample) outside.push_back({p, -1, std::numeric_limits<double>::infinity()});
  std::vector<Edge> pairs;
  for (int next = component[sample[0]];;) {
    const auto arrivals =
        std::stable_partition(outside.begin(), outside.end(),
                              [&](const Edge& edge) { return component[edge.i] != next; });
    for (Edge& edge : std::span(outside.begin(), arrivals)) {
      for (const Edge& arrival : std::span(arrivals, outside.end())) {
        const double squared = points.squared_distance(edge.i, arrival.i);
        if (squared < edge.weight) edge = {edge.i, arrival.i, squared};
      }
    }
    outside.erase(arrivals, outside.end());
    if (outside.empty()) return pairs;
    pairs.push_back(std::ranges::min(outside, {}, &Edge::weight));
    next = component[pairs.back().i];
  }
}

/// Moves the ends from neighbour to neighbour within their components, while they get closer.
Edge shortened(const PointSet& points, const NeighborLists& lists, std::span<const int> component,
               Edge bridge) {
  for (int idle_ends = 0; idle_ends < 2; std::swap(bridge.i, bridge.j)) {
    ++idle_ends;
    for (const Neighbor& neighbor : lists.of(bridge.i)) {
      const double squared = points.squared_distance(neighbor.point, bridge.j);
      if (squared >= bridge.weight || component[neighbor.point] != component[bridge.i]) continue;
      bridge = {neighbor.point, bridge.j, squared};
      idle_ends = 0;
    }
  }
  return bridge;
}

}  // namespace

void add_bridges(const PointSet& points, const NeighborLists& lists, std::vector<Edge>& pairs,
                 Workers& workers) {
  DisjointSets sets(points.size());
  for (const Edge& pair : pairs) sets.unite(pair.i, pair.j);
  std::vector<int> component;
  for (int count = sets.number(component); count > 1; count = sets.number(component)) {
    const int stride = (points.size() - 1) / kSampleSize + 1;
    std::vector<Edge> candidates =
        count > kMostSampledComponents
            ? near_pairs(points, sample_components(component, count, points.size()), workers)
            : spanning_pairs(points, sample_components(component, count, stride), component);
    std::ranges::stable_sort(candidates, {}, &Edge::weight);
    for (const Edge& candidate : candidates) {
      if (!sets.unite(candidate.i, candidate.j)) continue;
      const Edge bridge = shortened(points, lists, component, candidate);
      pairs.push_back({bridge.i, bridge.j, kBridgeAffinity});
    }
  }
}

std::vector<int> find_islands(const Model& model) {
  const std::vector<int>& first = model.merged_into;
  const std::vector<double> weights =
      first.empty() ? model.weights : group_weights(model.weights, first);
  DisjointSets sets(static_cast<int>(model.points.rows()));
  for (int row = 0; row < std::ssize(first); ++row) sets.unite(row, first[row]);
  const double dividing_affinity = std::sqrt(kBridgeAffinity * kWeakestAffinity);
  for (const auto& [i, j, weight] : model.edges) {
    if (weight > dividing_affinity * std::midpoint(weights[i], weights[j])) sets.unite(i, j);
  }
  std::vector<int> islands;
  return sets.number(islands) > 1 ? islands : std::vector<int>();
}

}  // namespace sonclust::detail
