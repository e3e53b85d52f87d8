#pragma once

#include <algorithm>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

struct Range {
  double low = 0;
  double high = 0;

  bool constant() const { return low == high; }
  double magnitude() const { return std::max(-low, high); }
  /// The whole width can overflow.
  double half_width() const { return high / 2 - low / 2; }
};

/// The least and the greatest value of each column. There is at least one row.
std::vector<Range> feature_ranges(const Matrix& data);

/// Gives each column mean 0 and mean square 1, counting every row once. A constant column becomes
/// 0, and so does one that varies by no more than rounding. Returns the columns of the second kind.
std::vector<Index> standardize(Matrix& data);

/// Gives each row length 1. Throws InputError, naming the row, if one is zero.
void normalize_rows(Matrix& data);

}  // namespace sonclust::detail
