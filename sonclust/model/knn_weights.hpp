#pragma once

#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// The pairs of neighbours and the bridges that connect them, each with an affinity from 1e-8 to 1
/// that does not depend on the scale of the data.
///
/// A set of points stays apart until lambda times the weight of the edges that leave it can move
/// it. So an edge is weak where a border is likely: its ends share few neighbours, only one lists
/// the other, or they lie in a valley of the density. That alone would keep outliers single to the
/// last, so each point also has one strong edge towards higher density. Only a set that holds a
/// peak of the density can then be cut off cheaply. The rule is released, and must not change.
std::vector<Edge> knn_affinities(const PointSet& points, const NeighborLists& lists,
                                 Workers& workers);

}  // namespace sonclust::detail
