#pragma once

#include <vector>

#include "sonclust/stages/route.hpp"

// The split stage. route.hpp defines an overload, and network.hpp its potentials.
namespace sonclust::detail {

/// Cuts each overloaded region into connected parts, numbered from 1; all other nodes get 0.
///
/// The potentials jump across saturated cuts, which is where the region should come apart. A
/// forecast with the potentials as positions fuses those edges last, so its pieces are the parts.
/// A later `round` of the search cuts finer.
std::vector<int> cut_overloaded(const Problem& problem, std::vector<Overload> overloaded, int round,
                                Run& run);

}  // namespace sonclust::detail
