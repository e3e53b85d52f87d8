#pragma once

#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// The least affinity of neighbours; and that of a bridge, which must be the last to give way.
constexpr double kWeakestAffinity = 1e-6;
constexpr double kBridgeAffinity = 1e-8;

/// Adds the fewest further pairs that make the graph connected. They are short: a minimum spanning
/// tree of the components if there are few points, and otherwise that of a sample, with each end
/// then walked towards the other.
void add_bridges(const PointSet& points, const NeighborLists& lists, std::vector<Edge>& pairs,
                 Workers& workers);

/// For a model whose graph was connected in that way: each row's component without the bridges.
/// It is empty if there is only one.
std::vector<int> find_islands(const Model& model);

}  // namespace sonclust::detail
