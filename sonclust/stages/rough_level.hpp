#pragma once

#include <vector>

#include "sonclust/stages/forecast.hpp"

namespace sonclust::detail {

/// An approximate minimiser, as what it says of each edge.
struct RoughLevel {
  std::vector<double> jumps;  ///< The distance between the centroids at its ends.
  /// The scale at which it would fuse, if all other edges kept their forces.
  std::vector<double> scales;
};

/// Solves a sketch roughly, at a lambda where about this share of its nodes has fused with another.
/// It takes a fixed number of steps of DualAscent, so every machine gets the same bits.
RoughLevel solve_rough_level(const Sketch& sketch, double share, Workers& workers);

}  // namespace sonclust::detail
