#pragma once

#include <optional>
#include <span>

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// The best partition to be had from some approximate solutions that gave no proof, as at a tie.
///
/// An iterate cannot tell an edge that is closed with no room from one that is barely open. This
/// closes every edge that is too short to be known to be open, and polishes the centroids. It takes
/// the result that is exact for the nearest table, and returns nothing if no polish converges.
std::optional<Solution> close_ties(const Problem& problem, std::span<const Solution> guesses,
                                   Run& run);

}  // namespace sonclust::detail
