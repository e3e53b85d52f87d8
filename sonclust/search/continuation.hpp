#pragma once

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// Runs the interior-point method again in double-double, if the run in double that gave `given`
/// did not reach its stop test. Returns `given` unchanged if it did, if the options forbid a change
/// of precision, or if the run would take minutes.
///
/// For the polished test, it first contracts the edges that `given` fuses with a multiplier well
/// inside the unit ball. A mistake there cannot cause a false proof, because the stop test sees
/// each iterate lifted to the whole problem.
Attempt continue_in_extended_precision(const Problem& problem, Attempt given, Run& run,
                                       const StopTest& stop_test);

}  // namespace sonclust::detail
