#pragma once

#include <cstdint>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust {

/// Random points in the plane, each from one of two equally likely classes. A seed gives the same
/// numbers on every platform, and a longer sample starts with the shorter one.
struct Sample {
  Matrix points;
  std::vector<double> weights;  ///< The point weights of Jiang and Vavasis, who know the classes.
  std::vector<int> classes;     ///< 0 or 1.
};

/// Two half moons. For t uniform on [-pi/2, pi/2], class 0 lies at (sin t, cos t) and class 1 at
/// (1 + sin t, 0.5 - cos t), plus Gaussian noise of deviation 0.05. The weight is the density at t
/// of a Gaussian of deviation pi/5. Throws InputError unless that many points can be made.
Sample generate_moons(Index points, std::uint64_t seed);

/// Gaussians of deviation 1 about (0, 0) and (4, 0). The weight is the density of the point under
/// its own class. Throws InputError unless that many points can be made.
Sample generate_gaussians(Index points, std::uint64_t seed);

}  // namespace sonclust
