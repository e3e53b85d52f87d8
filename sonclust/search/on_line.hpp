#pragma once

#include "sonclust/search/job.hpp"
#include "sonclust/search/level.hpp"

// Models in which only one feature varies, which we call lines. Minimum cuts solve them exactly.
namespace sonclust::detail {

/// The route of exact cuts, at a positive lambda. A result without ties gets a polished witness if
/// it can, because the checkers of every release accept that.
Outcome solve_by_cuts(Job& job);

/// Solves a contracted line at any lambda. Its levels have a label for each node, and no proof.
LevelSolver probes_of(Line contracted, Run& run);

}  // namespace sonclust::detail
