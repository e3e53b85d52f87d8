#pragma once

#include <span>
#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// The fewest further pairs that make the graph of `pairs` connected, with their squared distances
/// as weights. They are short: a minimum spanning tree of the components if there are few points,
/// and otherwise that of a sample, with each end then walked towards the other.
std::vector<Edge> find_bridges(const PointSet& points, const NeighborLists& lists,
                               std::span<const Edge> pairs, Workers& workers);

}  // namespace sonclust::detail
