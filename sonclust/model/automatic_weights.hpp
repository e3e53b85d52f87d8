#pragma once

#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// The pairs of neighbours and the bridges that connect them, each with a positive affinity that
/// does not depend on the scale of the data.
std::vector<Edge> automatic_affinities(const PointSet& points, const NeighborLists& lists,
                                       Workers& workers);

}  // namespace sonclust::detail
