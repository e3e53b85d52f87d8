#pragma once

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

enum class Finish {
  ordinary,  ///< To what double can see, and further only if two neighbours are very close.
  sharp,     ///< With the gradient in extended precision.
  extended,  ///< With the factor in extended precision too.
};

/// Replaces x by the minimiser among the points that are constant on each candidate cluster, and
/// the multipliers between candidates by the exact pulls there. Candidates that collide on the way
/// are merged, in up to `most_merges` rounds. Returns false, leaving the solution as it was, if
/// Newton's method does not converge.
bool polish(const Problem& problem, Solution& solution, Finish finish, int most_merges, Run& run);

}  // namespace sonclust::detail
