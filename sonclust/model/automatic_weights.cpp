#include "sonclust/model/automatic_weights.hpp"

#include "sonclust/model/blocks.hpp"
#include "sonclust/model/bridges.hpp"

namespace sonclust::detail {

std::vector<Edge> automatic_affinities(const PointSet& points, const NeighborLists& lists,
                                       Workers& workers) {
  std::vector<Edge> pairs = neighbor_pairs(points, lists);
  for_each_block(workers, std::ssize(pairs), 2048, [&](Index first, Index end) {
    for (Edge& pair : std::span(pairs).subspan(first, end - first)) {
      double shared = 1;
      for (const Neighbor& a : lists.of(pair.i)) {
        for (const Neighbor& b : lists.of(pair.j)) shared += a.point == b.point ? 1 : 0;
      }
      const double jaccard = shared / (2 * (lists.count() + 1) - shared);
      pair.weight = jaccard * jaccard;
    }
  });
  for (const Edge& bridge : find_bridges(points, lists, pairs, workers)) {
    pairs.push_back({bridge.i, bridge.j, 1e-5});
  }
  return pairs;
}

}  // namespace sonclust::detail
