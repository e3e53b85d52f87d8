#pragma once

#include <vector>

#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

struct RoutingEffort {
  int rounds = 0;         ///< Each costs a factorisation with one unknown a node.
  double least_room = 0;  ///< Multipliers start at least this far inside the unit sphere.
};

/// Adjusts the multipliers inside each candidate so that they carry its points' loads, which are
/// set by x and by the multipliers between candidates, and stay strictly inside the unit ball.
/// Returns the candidates for which that failed; their multipliers show where they are tight.
std::vector<int> route_loads(const Problem& problem, Solution& solution, RoutingEffort effort,
                             Run& run);

}  // namespace sonclust::detail
