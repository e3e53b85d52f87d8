#pragma once

#include <vector>

#include "sonclust/stages/route.hpp"

namespace sonclust::detail {

/// Cuts each overloaded region into connected parts, numbered from 1; all other nodes get 0.
/// This is the forecast again, with the potentials for positions, so that the last edges to fuse
/// are those across which they leap. A later `round` cuts finer.
std::vector<int> cut_overloaded(const Problem& problem, std::vector<Overload> overloaded, int round,
                                Run& run);

}  // namespace sonclust::detail
