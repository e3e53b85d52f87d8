#pragma once

#include <algorithm>
#include <bit>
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

/// The median of some numbers, of which there is at least one; the upper one, if there are two.
double median_of(std::vector<double> values);

/// The mean of the rows with each label, which is below `count`. Empty `weights` mean 1.
Matrix means_by_label(const Matrix& data, std::span<const int> labels, int count,
                      std::span<const double> weights = {});

/// A copy of these rows, in this order.
Matrix select_rows(const Matrix& data, std::span<const int> rows);

/// Hashes one more value into a key. Adding 0.0 turns -0.0 into 0.0.
inline std::uint64_t mix(std::uint64_t key, double value) {
  key ^= std::bit_cast<std::uint64_t>(value + 0.0);
  key = (key ^ key >> 32) * 0x9e3779b97f4a7c15;
  return (key ^ key >> 29) * 0xd6e8feb86659fd93;
}

/// Equal rows have equal hashes.
std::uint64_t hash_row(std::span<const double> row);

}  // namespace sonclust::detail
