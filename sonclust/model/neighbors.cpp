#include "sonclust/model/neighbors.hpp"

#include <algorithm>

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

}  // namespace sonclust::detail
