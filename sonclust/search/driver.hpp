#pragma once

#include <functional>

#include "sonclust/methods/iterate.hpp"
#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// Brings a state's contracted solution up to date, and may move its lambda to do so. `round`
/// counts from 0.
using CoarseSolver = std::function<End(SearchState& state, int round)>;

/// The search from coarse to fine: solves the contracted problem, routes its solution's loads on
/// the problem itself, and splits the candidates that overload, until none does. If the end is
/// `done`, the state holds the minimiser with multipliers to match, as far as floating point can
/// tell.
End settle(SearchState& state, const CoarseSolver& solve, Run& run);

/// The coarse solver that keeps the state's lambda.
CoarseSolver at_own_lambda(Run& run);

/// Routes the state's loads once more, after a small change. False if some candidate overloads.
bool route_again(SearchState& state, Run& run);

}  // namespace sonclust::detail
