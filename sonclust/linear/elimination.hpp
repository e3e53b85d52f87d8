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

/// Orders the nodes by AMD, or by METIS where the factorisations will repay its higher cost.
/// `repeats` says how much will be factored, in factorisations with one unknown for each node.
Elimination plan_elimination(const Graph& graph, double repeats);

}  // namespace sonclust::detail
