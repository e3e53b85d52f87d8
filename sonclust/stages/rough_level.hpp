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
/// The sketch has some edge.
///
/// The method is accelerated projected gradient ascent on the dual, for a fixed number of steps.
/// A step reaches only the next node, which is enough while clusters have few nodes. It uses only
/// sums, products and square roots in a fixed order, so every machine gets the same bits.
RoughLevel solve_rough_level(const Sketch& sketch, double share, Workers& workers);

}  // namespace sonclust::detail
