#pragma once

#include <span>
#include <vector>

#include "sonclust/model/basins.hpp"

namespace sonclust::detail {

/// The pairs of the diffusion graph, each with its weight over the mean weight of its two points.
/// Strong edges hold each basin together. Weak ones join the peaks of basins that touch, and of
/// basins that are near each other at some scale; those connect the graph. The points lie on a
/// sphere, and their last coordinate is the one that lifted them to it.
std::vector<Edge> basin_edges(const PointSet& points, const NeighborLists& lists,
                              const Basins& basins, std::span<const double> weights,
                              Workers& workers);

}  // namespace sonclust::detail
