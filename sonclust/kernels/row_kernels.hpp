#pragma once

#include <cstdint>
#include <span>

#include <sonclust/matrix.hpp>

// Loops over long rows, in the widest instruction set that the processor has. Unlike the kernels of
// the cones, they have a lane for each coordinate.
namespace sonclust::detail {

/// A step of Gaussian elimination on a Laplacian.
struct Pivot {
  int node = 0;
  int neighbours = 0;
  double resistance = 0;
};

/// The factor L D L' of a Laplacian whose node `earth` is held at potential 0.
struct LaplacianFactor {
  int earth = 0;
  std::span<const Pivot> pivots;    ///< In the order of elimination.
  std::span<const int> neighbours;  ///< Of each pivot in turn.
  std::span<const double> shares;   ///< Their shares of its conductance.
};

/// Replaces the currents that enter at each node by the potentials that they cause. Row i has
/// `width` numbers, from rows[i * stride].
void substitute(const LaplacianFactor& factor, double* rows, Index stride, Index width);

/// A tile holds this many points, as a run of floats for each coordinate.
constexpr int kPointsInTile = 64;
constexpr int kQueriesAtOnce = 4;

/// For each query q and each point p of the tile, sets bit p of marks[q] if
/// offsets[p] - q . p < limits[q], however that is rounded.
void mark_near_points(const float* tile, const float* offsets, Index features,
                      std::span<const float* const, kQueriesAtOnce> queries,
                      std::span<const float, kQueriesAtOnce> limits,
                      std::span<std::uint64_t, kQueriesAtOnce> marks);

/// For each point of the tile, its squared distance from the box between `low` and `high`.
void distances_to_box(const float* tile, Index features, const float* low, const float* high,
                      std::span<float, kPointsInTile> squares);

}  // namespace sonclust::detail
