#pragma once

#include "sonclust/search/polished_search.hpp"

// Doing less work than the plain method. Most edges of a large problem lie deep inside a cluster,
// and the interior-point method need not see them: guess cheaply, solve what is left, and reopen
// only the candidates whose loads cannot be routed. A wrong guess costs time, never correctness.
namespace sonclust::detail {

enum class ShortcutEnd {
  proved,
  gave_out,   ///< The interior-point method itself got no further, or a limit was hit.
  abandoned,  ///< The guesses did not settle; the plain method may yet succeed.
};

/// Starts from a few steps of ADMM. `best` receives the last guess.
ShortcutEnd shortcut_from_scratch(const Problem& problem, PolishedSearch& search, Solution& best,
                                  Run& run);

/// Starts from the solution at a smaller lambda; `ratio` is that one over this one.
ShortcutEnd shortcut_from_below(const Problem& problem, const Solution& below, double ratio,
                                PolishedSearch& search, Solution& best, Run& run);

}  // namespace sonclust::detail
