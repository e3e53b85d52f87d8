#pragma once

#include <memory>
#include <vector>

#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

class CholmodSession;

/// How to factor a matrix with the pattern of a graph, and what that costs with one unknown for
/// each node. With blocks of b unknowns the entries grow by b^2 and the operations by b^3.
struct Elimination {
  bool dense = false;        ///< The factor is so full that it is better treated as dense.
  std::vector<Index> order;  ///< Of the nodes; empty if dense.
  double entries = 0;
  double operations = 0;
  /// CHOLMOD's analysis, where it will serve as it is for one unknown a node. The first matrix
  /// to use it takes it over.
  std::shared_ptr<CholmodSession> analysis = nullptr;
};

/// Orders the nodes by AMD. METIS finds nothing better on neighbour graphs, and it would touch the
/// host's signal handlers and rand().
Elimination plan_elimination(const Graph& graph);

}  // namespace sonclust::detail
