#include "sonclust/model/basin_edges.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "sonclust/graph/vectors.hpp"
#include "sonclust/kernels/float_rows.hpp"
#include "sonclust/model/edge_list.hpp"

namespace sonclust::detail {
namespace {

/// Each basin keeps its heaviest few contacts. More would make the solver slower, and no better.
constexpr int kContactsKept = 4;
/// Each basin is joined to this many of the nearest larger ones.
constexpr int kLargerJoined = 3;
/// The total weights of those two kinds of edge, over that of the points. They are small, so that
/// a basin has fused before it meets another.
constexpr double kWeightOfContacts = 2e-3;
constexpr double kWeightOfLongEdges = 4e-4;

/// Sums and means over the points of each basin.
struct Totals {
  std::vector<double> sizes;
  std::vector<double> heights;
  Matrix sums;  ///< Without the last coordinate, which is the lift.
};

Totals add_up(const PointSet& points, const Basins& basins) {
  const int count = basins.partition.count;
  Totals totals{std::vector<double>(count), std::vector<double>(count),
                Matrix(count, points.coordinates.cols() - 1)};
  for (const int basin : basins.partition.labels) ++totals.sizes[basin];
  for (int p = 0; p < points.size(); ++p) {
    const int basin = basins.partition[p];
    totals.heights[basin] += basins.heights[p] / totals.sizes[basin];
    for (Index c = 0; c < totals.sums.cols(); ++c)
      totals.sums(basin, c) += points.coordinates(p, c);
  }
  return totals;
}

/// Joins two basins of sizes s and t with the weight C^(3/2) / sqrt(s t), if the lists of their
/// points name each other C times.
std::vector<Edge> contacts(const NeighborLists& lists, const Partition& basins,
                           std::span<const double> sizes, Workers& workers) {
  std::vector<Edge> pairs;
  for (Index p = 0; p < std::ssize(basins.labels); ++p) {
    for (const auto& [squared, q, row] : lists.before_gap(p)) {
      if (basins[p] != basins[q]) pairs.push_back({basins[p], basins[q], 1});
    }
  }
  pairs = summed_edges(pairs, basins.count, workers);
  for (auto& [a, b, weight] : pairs) weight *= std::sqrt(weight / (sizes[a] * sizes[b]));
  return pairs;
}

/// Keeps the edges that are among the heaviest few of either end.
void keep_heaviest(std::vector<Edge>& edges, int nodes) {
  std::ranges::stable_sort(edges, std::greater{}, &Edge::weight);
  std::vector<int> degrees(nodes);
  std::vector<Edge> kept;
  for (const Edge& edge : edges) {
    if (std::min(degrees[edge.i]++, degrees[edge.j]++) < kContactsKept) kept.push_back(edge);
  }
  edges = std::move(kept);
}

/// Joins each basin to the larger ones nearest in angle, the r-th with the weight 1 / r. The
/// largest are few and far apart, so this gives edges at every scale, as in a navigable small
/// world. They say which groups belong together where no list names one from another.
std::vector<Edge> long_edges(const Totals& totals, Workers& workers) {
  const auto count = static_cast<int>(totals.sizes.size());
  const Index d = totals.sums.cols();
  std::vector<int> order = singletons(count).labels;
  std::ranges::stable_sort(order, std::greater{}, [&](int basin) { return totals.sizes[basin]; });
  FloatRows queries(count, d);
  FloatRows targets(d, count);  // Negated, so that the nearest has the least product.
  for (int rank = 0; rank < count; ++rank) {
    const std::span<const double> sum = totals.sums.row(order[rank]);
    const double length = std::sqrt(squared_length(sum.data(), d));
    for (Index c = 0; c < d && length > 0; ++c) {
      targets.row(c)[rank] = -(queries.row(rank)[c] = static_cast<float>(sum[c] / length));
    }
  }
  NeighborLists nearest(count, kLargerJoined);
  for_each_block(workers, count, 32, [&](Index first, Index end) {
    FloatRows keys(end - first, end);
    multiply({queries.row(first).data(), end - first, queries.stride(), 1}, targets, end, keys, 0);
    for (Index rank = first; rank < end; ++rank) {
      const std::span<Neighbor> list = nearest.of(rank);
      const std::span<const float> row = keys.row(rank - first);
      float limit = std::numeric_limits<float>::infinity();
      for (int other = 0; other < rank; ++other) {
        if (row[other] >= limit) continue;
        offer(list, {row[other], order[other], other});
        limit = static_cast<float>(list.back().squared_distance);
      }
    }
  });
  std::vector<Edge> edges;
  for (int rank = 0; rank < count; ++rank) {
    for (int r = 0; r < std::min(rank, kLargerJoined); ++r) {
      edges.push_back({order[rank], nearest.of(rank)[r].point, 1.0 / (r + 1)});
    }
  }
  return edges;
}

/// A small, tight group has a short border, and would outlast whole classes. Its height is about 1
/// over its size, so this factor lets it fuse sooner.
void favour_small_groups(std::vector<Edge>& edges, std::span<const double> heights) {
  for (auto& [a, b, weight] : edges) weight *= std::sqrt(heights[a] * heights[b]);
}

void scale_to_total(std::vector<Edge>& edges, double total) {
  double sum = 0;
  for (const Edge& edge : edges) sum += edge.weight;
  for (Edge& edge : edges) edge.weight *= total / sum;
}

std::vector<Edge> edges_between_basins(const PointSet& points, const NeighborLists& lists,
                                       const Basins& basins, double weight, Workers& workers) {
  const Totals totals = add_up(points, basins);
  std::vector<Edge> edges = contacts(lists, basins.partition, totals.sizes, workers);
  favour_small_groups(edges, totals.heights);
  scale_to_total(edges, kWeightOfContacts * weight);
  keep_heaviest(edges, basins.partition.count);
  std::vector<Edge> far = long_edges(totals, workers);
  favour_small_groups(far, totals.heights);
  scale_to_total(far, kWeightOfLongEdges * weight);
  edges.insert(edges.end(), far.begin(), far.end());
  return summed_edges(edges, basins.partition.count, workers);
}

}  // namespace

std::vector<Edge> basin_edges(const PointSet& points, const NeighborLists& lists,
                              const Basins& basins, std::span<const double> weights,
                              Workers& workers) {
  std::vector<Edge> edges = edges_between_basins(
      points, lists, basins, std::accumulate(weights.begin(), weights.end(), 0.0), workers);
  for (auto& [i, j, weight] : edges) {
    i = basins.peaks[i];
    j = basins.peaks[j];
  }
  // An edge uphill weighs as much as all the points that climb through it. It then holds them once
  // lambda exceeds their distance from the centroid, however many they are.
  std::vector<double> carried(weights.begin(), weights.end());
  for (const int p : basins.order) {
    if (basins.uphill[p] < 0) continue;
    edges.push_back({p, basins.uphill[p], carried[p]});
    carried[basins.uphill[p]] += carried[p];
  }
  for (auto& [i, j, weight] : edges) weight /= std::midpoint(weights[i], weights[j]);
  return edges;
}

}  // namespace sonclust::detail
