#pragma once

#include <functional>
#include <optional>

namespace sonclust {

/// Which directions the path-following loop asks for, and how far it goes along them.
enum class StepRule {
  mty,         ///< Mizuno-Todd-Ye predictor and corrector, along arcs in a wide neighbourhood.
  mty_narrow,  ///< The textbook method in the 2-norm neighbourhoods of radius 1/4 and 1/2.
  mehrotra,    ///< Mehrotra's predictor-corrector: one factorisation an iteration.
};

// These two are in <sonclust/framework.hpp>.
class Formulation;
struct Iteration;

enum class LoopEnd {
  stopped,    ///< By the observer.
  stalled,    ///< The steps have become too short to make progress.
  breakdown,  ///< A factorisation or a solve failed.
};

/// Why a step could not be taken; empty if it was.
using StepFailure = std::optional<LoopEnd>;

/// A step rule of your own. It moves the formulation to a point strictly inside its cones, and
/// brings the iteration's `position`, `step` and `factorizations` up to date.
using StepFunction = std::function<StepFailure(Formulation&, Iteration&)>;

}  // namespace sonclust
