#pragma once

#include <sonclust/framework.hpp>

#include "solver/general/embedding.hpp"

namespace sonclust::detail::general {

/// Mehrotra's step, as the general solver takes it. Where a factorisation costs several solves,
/// Gondzio's correctors lengthen a short step. Near a solution it goes nearer to the boundary, so
/// that the last iterations gain up to four digits each.
StepFailure bold_step(Embedding& embedding, Iteration& iteration);

}  // namespace sonclust::detail::general
