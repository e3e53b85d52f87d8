#pragma once

#include "base/workers.hpp"
#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// What group_clusters() starts from: two levels of a problem, as partitions of its nodes.
struct LevelsToGroup {
  Partition fine;
  /// For each cluster of `fine`, its size over the least that counts. Below 1 it is a stray.
  std::vector<double> sizes;
  /// A level with too few clusters. The groups keep within its clusters as long as they can.
  Partition coarse;
};

/// Merges the clusters of the fine level until `count` groups are left, and returns each node's.
/// Nothing about the result is proved.
///
/// First each stray, from the smallest, joins the neighbour to which it has the most edge weight.
/// Then the neighbours merge that add least to the sum of squares, as in Ward's method. If the
/// graph runs out of edges, groups with near means count as neighbours.
Partition group_clusters(const Problem& problem, const LevelsToGroup& levels, int count,
                         Workers& workers);

}  // namespace sonclust::detail
