#pragma once

#include <vector>

#include "sonclust/graph/graph.hpp"
#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// The modes of a random walk on the neighbour graph, as mean shift finds those of a density. Each
/// point climbs to a higher neighbour, and the points that end on one *peak* are its *basin*.
struct Basins {
  /// The chance that two short walks from the point end together, which is about 1 over the number
  /// of points that they reach. It is high in a tight group, and low between groups.
  std::vector<double> heights;
  std::vector<int> uphill;  ///< For each point, the neighbour that it climbs to; -1 on a peak.
  std::vector<int> order;   ///< The points from the lowest to the highest.
  Partition partition;
  std::vector<int> peaks;  ///< For each basin.
};

/// The lists are not empty. The walk is followed by *colours*, which are dealt out in turn along
/// the first of the `axes`, so that near points get different ones. Those are the points' true
/// coordinates, in which a typical one is about 1 from the centre.
Basins find_basins(const NeighborLists& lists, const Matrix& axes, Workers& workers);

}  // namespace sonclust::detail
