#pragma once

#include <sonclust/framework.hpp>

namespace sonclust::detail {

// Each of these is a StepFunction.
StepFailure mty_step(Formulation& formulation, Iteration& iteration);
StepFailure narrow_mty_step(Formulation& formulation, Iteration& iteration);
StepFailure mehrotra_step(Formulation& formulation, Iteration& iteration);

/// Moves by this multiple of d1 + d2, unless that would come too near the boundary.
bool move_if_central(Formulation& formulation, double length, Iteration& iteration);
/// Moves as far along d1 + d2 as is safe, given the multiple at which it meets the boundary.
StepFailure move_short_of(Formulation& formulation, double boundary, Iteration& iteration);

/// Probes a single step.
Position position_after(Formulation& formulation, Step step);

/// Factors at the current point, and solves for the d1 that aims at sigma mu.
bool newton_direction(Formulation& formulation, double sigma, Iteration& iteration);

}  // namespace sonclust::detail
