#pragma once

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

// A small residual rules out only the points up to some size, and through a square or a power a
// solution can lie far beyond any size that the data suggest. These tests have no size in them.
// They ask whether, once the entries that are fading away are set to 0, each equation of the proof
// holds to this share of its own terms. The proof is then exact for coefficients that differ from
// the user's by no more than that share. Both leave those entries at 0.

bool proves_infeasibility_termwise(const ProgramData& data, UserPoint& point, double share);
bool is_ray_termwise(const ProgramData& data, UserPoint& point, double share);

}  // namespace sonclust::detail::general
