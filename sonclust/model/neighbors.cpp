#include "sonclust/model/neighbors.hpp"

#include <algorithm>

#include "base/memory.hpp"

namespace sonclust::detail {
namespace {

/// Past this, even building a tree is not worth the trial.
constexpr Index kMostTreeFeatures = 64;
/// A distance measured in a tree costs about as much as this many bounded by a matrix product.
constexpr double kTreeCostRatio = 100;

}  // namespace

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
  std::vector<Neighbor> farthest(points.size());
  for (int p = 0; p < points.size() && lists.count() > 0; ++p) farthest[p] = lists.of(p).back();
  std::vector<Edge> pairs;
  pairs.reserve(static_cast<Index>(points.size()) * lists.count());
  std::vector<Edge> kept(lists.count());
  for (int p = 0; p < points.size(); ++p) {
    // Whether a pair is kept cannot be predicted, so it is counted without a branch.
    Index count = 0;
    for (const auto& [squared, q, row] : lists.of(p)) {
      kept[count] = {p, q, squared};
      // Distances are symmetric to the last bit, so q lists p unless its last entry precedes p.
      count += static_cast<int>(p < q) |
               static_cast<int>(farthest[q].precedes({squared, p, points.rows[p]}));
    }
    pairs.insert(pairs.end(), kept.begin(), kept.begin() + count);
  }
  return pairs;
}

}  // namespace sonclust::detail
