#pragma once

#include <span>

#include "sonclust/stages/forecast.hpp"

namespace sonclust::detail {

/// Moves each break of a chain to the place between its two neighbours that leaves the least sum
/// of squares, a few times over. Break e lies between nodes e and e + 1, and the breaks rise.
void slide_breaks(const Sketch& chain, std::span<Index> breaks);

}  // namespace sonclust::detail
