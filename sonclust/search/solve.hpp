#pragma once

#include <vector>

#include "sonclust/stages/polish.hpp"

// The solve stage: the minimiser of a contracted problem, whose nodes stand for sets of points,
// with its candidate clusters. Nothing here is checked. stages/polish.hpp and stages/route.hpp
// define candidate, pull and overload.
namespace sonclust::detail {

/// Polishes. Where that merges candidates, the edges between them get their old multipliers back,
/// shortened if they have no room, as a start for the routing.
bool follow(const Problem& problem, Solution& solution, Finish finish, Run& run);

/// Runs the interior-point method on each component, in no more dimensions than its points span.
/// It stops at the first iterate that can be polished and routed, and turns to double-double if
/// double gives out before that.
Attempt solve_afresh(const Problem& problem, Run& run);

/// Solves from an earlier solution, which is out of date at the `open` nodes. A candidate without
/// an open node is contracted. If few nodes are open, the method runs only on them and their
/// neighbours, and a polish moves the rest. Candidates that then overload are opened for the next
/// repair. If the polish fails, or the repairs run out, it calls solve_afresh().
Attempt solve_again(const Problem& problem, Solution earlier, std::vector<bool> open, Run& run);

}  // namespace sonclust::detail
