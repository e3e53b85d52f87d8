#pragma once

#include <vector>

#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

/// A graph with its nodes numbered afresh, and its edges sorted to match.
struct Renumbering {
  Graph graph;
  std::vector<int> node_of;    ///< By old number.
  std::vector<Index> edge_of;  ///< By old number.
};

/// Numbers the nodes breadth first, so that neighbours lie near each other in memory. Rows come in
/// any order, and in a large graph every pass would otherwise miss the cache at every edge.
Renumbering renumber_for_locality(const Graph& graph);

}  // namespace sonclust::detail
