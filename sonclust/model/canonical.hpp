#pragma once

#include <vector>

#include "base/workers.hpp"

namespace sonclust::detail {

/// A table with its accidents taken out: the order of rows and of columns, the origin, the unit,
/// and noise in the last bits. Whatever is computed from it, ties and all, is free of those too.
///
/// The values are centred and rounded to a grid of about 1e-8 of their spread. Rows that are then
/// equal are one point, and rows and columns are sorted by their contents.
struct Canonical {
  Matrix points;
  std::vector<int> point_of_row;
};

/// The grid is coarser than usual by the factor `coarsening`.
Canonical canonical_form(const Matrix& data, Workers& workers, double coarsening = 1);

}  // namespace sonclust::detail
