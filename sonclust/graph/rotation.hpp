#pragma once

#include <vector>

#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// Coordinates in the affine hull of a problem's points. The minimiser lies in that hull, so a
/// problem with fewer nodes than dimensions needs only nodes - 1 of them. The change rounds to
/// double, so a solution that comes back through it must be polished again.
class Rotation {
 public:
  static bool shrinks(const Problem& problem);

  /// For a problem that it shrinks.
  explicit Rotation(const Problem& problem);

  const Problem& problem() const { return rotated_; }
  /// A solution of the rotated problem, in the original coordinates.
  Solution undo(const Solution& rotated) const;

 private:
  std::vector<double> turn_back(const std::vector<double>& rows) const;

  int dimension_;
  std::vector<Extended> origin_;
  std::vector<double> basis_;  // An orthonormal row for each new coordinate.
  Problem rotated_;
};

}  // namespace sonclust::detail
