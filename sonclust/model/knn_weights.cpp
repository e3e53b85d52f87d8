#include "sonclust/model/knn_weights.hpp"

#include <algorithm>

#include "sonclust/model/bridges.hpp"
#include "sonclust/model/relief.hpp"

namespace sonclust::detail {
namespace {

constexpr double kOneSidedFactor = 0.01;
constexpr double kUphillAffinity = 0.2;

}  // namespace

std::vector<Edge> knn_affinities(const PointSet& points, const NeighborLists& lists,
                                 Workers& workers) {
  std::vector<Edge> pairs = neighbor_pairs(points, lists);
  if (pairs.empty()) return pairs;
  const Relief relief = survey(lists, points.size(), workers);
  const std::vector<Overlap> overlap = overlaps(pairs, lists, points.size(), workers);
  for_each_block(workers, std::ssize(pairs), 4096, [&](Index first, Index end) {
    for (Index e = first; e < end; ++e) {
      auto& [i, j, affinity] = pairs[e];
      const auto [jaccard, is_mutual] = overlap[e];
      affinity = jaccard * jaccard * jaccard * (is_mutual ? 1 : kOneSidedFactor);
      affinity = std::max(affinity * relief.elevations[i] * relief.elevations[j],
                          relief.climbs(i, j) ? kUphillAffinity : kWeakestAffinity);
    }
  });
  add_bridges(points, lists, pairs, workers);
  return pairs;
}

}  // namespace sonclust::detail
