#pragma once

#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// The likely sizes of a program's unknowns, as exponents of 2.
///
/// Scaling the rows and columns of a matrix cannot find them when there are squares: if x is 1e9,
/// then the cone of x^2 <= t holds 1e18, 1 and 1e9, while all its coefficients are 1.
struct Units {
  Stretches stretches;
  /// These are empty if the program needs no stretch, and its scaling is left to equilibration.
  std::vector<int> variables = {};
  std::vector<int> slacks = {};
  int objective = 0;

  bool are_fitted() const { return !slacks.empty(); }
};

/// The rows of each rotated cone that has a tail.
std::vector<Range> rotated_cones_of(const ProgramData& data);

/// The units in which the numbers of A, b, c and P are nearest 1. They undo any change of units.
Units units_from_data(const ProgramData& data, const std::vector<Range>& cones);

/// The same, given that each of these cones is even, and of size 1, at this iterate.
Units units_from_point(const ProgramData& data, const std::vector<Range>& cones,
                       const UserPoint& point);

/// The stretches that even out the heads of this iterate.
Stretches stretches_at(const UserPoint& point, const std::vector<Range>& cones);

/// The largest difference of two exponents.
int distance(const Stretches& a, const Stretches& b);

/// Rescales a form that was made with these units' stretches.
void apply(const Units& units, StandardForm& form);

}  // namespace sonclust::detail::general
