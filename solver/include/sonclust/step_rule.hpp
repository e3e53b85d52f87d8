#pragma once

namespace sonclust {

/// Which directions the path-following loop asks for, and how far it goes along them.
enum class StepRule {
  mty,         ///< Mizuno-Todd-Ye predictor and corrector, along arcs in a wide neighbourhood.
  mty_narrow,  ///< The textbook method in the 2-norm neighbourhoods of radius 1/4 and 1/2.
  mehrotra,    ///< Mehrotra's predictor-corrector: one factorisation an iteration.
};

}  // namespace sonclust
