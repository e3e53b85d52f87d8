#pragma once

#include <span>
#include <vector>

#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

/// An edge of a rooted tree.
struct Branch {
  int child = 0;
  int parent = 0;
  Index edge = 0;
};

struct StrongEdges {
  /// A spanning tree of nearly the greatest strength. A node is a child only after its own
  /// children.
  std::vector<Branch> tree;
  /// In rising order, the edges whose ends no path of far stronger edges joins. They include the
  /// tree.
  std::vector<Index> edges;
};

/// For a connected graph with positive strengths. Far stronger means by about 2^octaves.
StrongEdges find_strong_edges(const Graph& graph, std::span<const double> strengths, int octaves,
                              int root);

}  // namespace sonclust::detail
