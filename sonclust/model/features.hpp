#pragma once

#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// What standardising did to one column: it took v to (v - centre) / spread, or to 0.
struct Standardized {
  double centre = 0;
  double spread = 0;
  bool is_rounding = false;  ///< Whether the column varied, but only by rounding.
};

/// Gives each column mean 0 and mean square 1, counting every row once. A constant column becomes
/// 0, and so does one that varies by no more than rounding.
std::vector<Standardized> standardize(Matrix& data);

/// Gives each row length 1. Throws InputError, naming the row, if one is zero.
void normalize_rows(Matrix& data);
/// The same for the entries of one row, which has this number.
void normalize_row(std::span<double> entries, Index row);

}  // namespace sonclust::detail
