#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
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

/// Equal rows have equal hashes, and -0.0 counts as 0.0.
std::uint64_t hash_row(std::span<const double> row);

}  // namespace sonclust::detail
