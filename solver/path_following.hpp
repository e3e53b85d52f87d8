#pragma once

#include <functional>
#include <optional>

#include <sonclust/step_rule.hpp>

#include "solver/formulation.hpp"

namespace sonclust::detail {

/// What the loop knows of an iterate. The variables are in the formulation.
struct Iteration {
  int number = 0;          ///< 0 is the starting point.
  int factorizations = 0;  ///< So far.
  double step = 0;         ///< The length of the (predictor) step that led here.
  Position position;
};

/// Sees every iterate, and returns false to stop there. Limits and stopping tests are observers.
using Observer = std::function<bool(const Iteration&)>;

enum class LoopEnd {
  stopped,    ///< By the observer.
  stalled,    ///< The steps have become too short to make progress.
  breakdown,  ///< A factorisation or a solve failed.
};

/// Why a step could not be taken; empty if it was.
using StepFailure = std::optional<LoopEnd>;
using StepFunction = std::function<StepFailure(Formulation&, Iteration&)>;

/// Follows the central path from the formulation's current point, which is strictly inside its
/// cones and stays so.
LoopEnd follow_path(Formulation& formulation, StepRule rule, const Observer& observer);
LoopEnd follow_path(Formulation& formulation, const StepFunction& step, const Observer& observer);

}  // namespace sonclust::detail
