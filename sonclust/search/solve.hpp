#pragma once

#include <vector>

#include "sonclust/methods/iterate.hpp"

// The stage that solves a contracted problem. Nothing here is checked.
namespace sonclust::detail {

/// The interior-point method, on each component by itself and in no more dimensions than it spans,
/// up to the first iterate that can be polished and whose multipliers then carry the loads.
Attempt solve_afresh(const Problem& problem, Run& run);

/// The same from an earlier solution, which is of no use at the `open` nodes. Every other candidate
/// is kept whole. If few nodes are open, the method runs only on them and their neighbours, and a
/// polish moves the rest. Whatever then overloads is opened in its turn.
Attempt solve_again(const Problem& problem, Solution earlier, std::vector<bool> open, Run& run);

}  // namespace sonclust::detail
