#pragma once

#include <optional>

#include "solver/path_following.hpp"

namespace sonclust::detail {

/// Why a step could not be taken; empty if it was.
using StepFailure = std::optional<LoopEnd>;

/// Moves the formulation by one iteration of the rule, and updates the step, the position and the
/// count of factorisations in `iteration`.
StepFailure take_step(StepRule rule, Formulation& formulation, Iteration& iteration);

StepFailure mty_step(Formulation& formulation, Iteration& iteration);
StepFailure narrow_mty_step(Formulation& formulation, Iteration& iteration);
StepFailure mehrotra_step(Formulation& formulation, Iteration& iteration);

/// Probes a single step.
Position position_after(Formulation& formulation, Step step);

/// Factors at the current point, and solves for the d1 that aims at sigma mu.
bool newton_direction(Formulation& formulation, double sigma, Iteration& iteration);

}  // namespace sonclust::detail
