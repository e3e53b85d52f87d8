#pragma once

#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

/// Solves each connected component by itself, with the interior-point method, as far as a polished
/// and routed solution; nothing is checked. Returns false if some component got no such solution,
/// and then `solution` holds the best guess there.
bool solve_components(const Problem& problem, Solution& solution, Run& run);

/// The same for the problem in which each of `pieces` is contracted to a node. The multipliers
/// inside the pieces stay as they were.
bool solve_contracted(const Problem& problem, Partition pieces, Solution& solution, Run& run);

/// The same for only the pieces that hold an `open` node, and their neighbours. The rest stay put,
/// and pull on these as they did in `solution`.
bool solve_locally(const Problem& problem, Partition pieces, const std::vector<bool>& open,
                   Solution& solution, Run& run);

}  // namespace sonclust::detail
