#pragma once

#include <optional>

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// Solves a large, sparse problem whose clusters have few nodes each, as in a noisy image, in time
/// that grows little faster than its size.
///
/// Dual ascent soon finds the force on every edge that is well open. With those forces held, the
/// problem falls apart into small *patches*, joined by the edges that are closed or nearly so. Each
/// is solved by itself, and a polish of the whole then corrects the held forces.
///
/// Returns nothing if the problem is of another kind, if the options name a solver, or on a
/// failure.
std::optional<Solution> solve_by_patches(const Problem& problem, Run& run);

}  // namespace sonclust::detail
