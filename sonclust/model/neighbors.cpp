#include "sonclust/model/neighbors.hpp"

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"

namespace sonclust::detail {
namespace {

/// Past this, even building a tree is not worth the trial.
constexpr Index kMostTreeFeatures = 64;
/// A distance measured in a tree costs about as much as this many bounded by a matrix product.
constexpr double kTreeCostRatio = 100;
/// A gap is a leap by this factor, after at least two neighbours. In d dimensions chance puts one
/// after the j-th neighbour with the probability kGap^(-d j).
constexpr double kGap = 2.5;

}  // namespace

std::span<const Neighbor> NeighborLists::before_gap(Index p) const {
  const std::span<const Neighbor> list = of(p);
  for (std::size_t k = 2; k < list.size(); ++k) {
    if (list[k].squared_distance > kGap * kGap * list[k - 1].squared_distance) return list.first(k);
  }
  return list;
}

NeighborLists nearest_neighbors(const PointSet& points, int count, Workers& workers) {
  count = std::min(count, points.size() - 1);
  require_memory(static_cast<double>(points.size()) * count * sizeof(Neighbor),
                 "the search for neighbours", "use fewer rows");
  NeighborLists lists(points.size(), count);
  if (lists.count() == 0) return lists;
  // Either way the list itself must be measured, which is no reason to give up the tree.
  const double budget = points.size() / kTreeCostRatio + 20.0 * lists.count();
  if (points.coordinates.cols() > kMostTreeFeatures ||
      !search_by_tree(points, budget, lists, workers)) {
    search_by_products(points, lists, workers);
  }
  return lists;
}

std::vector<Edge> neighbor_pairs(const PointSet& points, const NeighborLists& lists) {
  std::vector<Edge> pairs;
  pairs.reserve(static_cast<Index>(points.size()) * lists.count());
  std::vector<Edge> kept(lists.count());
  for (int p = 0; p < points.size(); ++p) {
    // Whether a pair is kept cannot be predicted, so it is counted without a branch.
    Index count = 0;
    for (const auto& [squared, q, row] : lists.of(p)) {
      kept[count] = {p, q, squared};
      count += static_cast<int>(p < q) | static_cast<int>(!lists.names(q, p));
    }
    pairs.insert(pairs.end(), kept.begin(), kept.begin() + count);
  }
  return pairs;
}

double spacing(std::span<const Neighbor> list) {
  double sum = std::numeric_limits<double>::min();
  for (const Neighbor& neighbor : list) sum += std::sqrt(neighbor.squared_distance);
  return sum / static_cast<double>(list.size());
}

// In d dimensions the nearer neighbours lie, on average, at d / (d + 1) of the last one's distance.
double intrinsic_dimension(const PointSet& points, const NeighborLists& lists) {
  const double count = lists.count();
  if (count < 2) return 1;
  double sum = 0;
  for (int p = 0; p < points.size(); ++p) {
    sum += spacing(lists.of(p)) / std::sqrt(lists.of(p).back().squared_distance);
  }
  const double share = (sum / points.size() * count - 1) / (count - 1);
  const auto columns = static_cast<double>(points.coordinates.cols());
  return share < 1 ? std::clamp(share / (1 - share), 1.0, columns) : columns;
}

}  // namespace sonclust::detail
