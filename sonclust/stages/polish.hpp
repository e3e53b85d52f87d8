#pragma once

#include "sonclust/methods/iterate.hpp"

// The polish stage: Newton's method for the centroids of a fixed partition. The parts of that
// partition are the *candidates*, or proposed clusters. The *pull* of an edge between two of them
// is its force, lambda w delta, with delta = -y / |y| for the difference y of their centroids.
namespace sonclust::detail {

/// The precision in which Newton's method ends.
enum class Finish {
  plain,  ///< The gradient is in double. That is enough to route, but may not be for the checker.
  ordinary,  ///< The gradient is in double, unless two neighbouring centroids nearly coincide.
  sharp,     ///< The last steps compute the gradient in double-double.
  extended,  ///< All steps compute both the gradient and the factor in double-double.
};

/// Minimises the objective over the x that are constant on each candidate, and sets delta on the
/// edges between candidates to match. If centroids collide on the way, it merges their candidates
/// and starts again, up to `most_merges` times. Returns false, and leaves the solution as it was,
/// if Newton's method does not converge.
bool polish(const Problem& problem, Solution& solution, Finish finish, int most_merges, Run& run);

}  // namespace sonclust::detail
