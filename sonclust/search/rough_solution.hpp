#pragma once

#include "sonclust/methods/iterate.hpp"

// First guesses from ADMM, for where the forecast's pairs say too little: low in the tree, where
// clusters are many and small, and on the complete graph.
namespace sonclust::detail {

/// A few steps, and a cautious guess: too many pieces cost little, but a wrong fusion costs a
/// round.
Solution solve_roughly(const Problem& problem, Run& run);

struct RoughSolution {
  Solution solution;
  bool is_polished = false;
};

/// Here a step needs no factor and the interior-point method a dense one, so ADMM goes on until its
/// guess can be polished. The loads of the result may still need routing.
RoughSolution solve_complete_graph_roughly(const Problem& problem, Run& run);

}  // namespace sonclust::detail
