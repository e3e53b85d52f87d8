#pragma once

#include <span>
#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// The density of the points, as far as their neighbour lists show it.
struct Relief {
  std::vector<double> spacings;      ///< The mean distance of each point to its neighbours.
  std::vector<double> log_spacings;  ///< Smoothed.
  /// The least smoothed spacing within a few hops, over the point's own: 1 on a peak of the
  /// density, and small in a valley. Being local, it treats a sparse cluster like a dense one.
  std::vector<double> elevations;
  /// The nearest neighbour with a smaller spacing, or -1.
  std::vector<int> uphill;

  bool climbs(int p, int q) const { return uphill[p] == q || uphill[q] == p; }
};

/// The lists are not empty.
Relief survey(const NeighborLists& lists, int points, Workers& workers);

/// The mean of the values over each point's neighbourhood, which includes the point itself.
std::vector<double> smoothed(const NeighborLists& lists, std::span<const double> values,
                             Workers& workers);

/// How the neighbourhoods of a pair's ends overlap.
struct Overlap {
  double jaccard = 0;
  bool is_mutual = false;  ///< Whether each end lists the other.
};

/// The pairs come by rising i, and i lists j.
std::vector<Overlap> overlaps(std::span<const Edge> pairs, const NeighborLists& lists, int points,
                              Workers& workers);

}  // namespace sonclust::detail
