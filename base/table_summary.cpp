#include "base/table_summary.hpp"

#include <bit>

namespace sonclust::detail {

std::vector<Range> feature_ranges(const Matrix& data) {
  std::vector<Range> ranges;
  for (const double value : data.row(0)) ranges.push_back({value, value});
  for (Index i = 1; i < data.rows(); ++i) {
    for (Index c = 0; c < data.cols(); ++c) {
      ranges[c] = {std::min(ranges[c].low, data(i, c)), std::max(ranges[c].high, data(i, c))};
    }
  }
  return ranges;
}

std::uint64_t hash_row(std::span<const double> row) {
  std::uint64_t hash = 0;
  for (const double value : row) {
    hash ^= std::bit_cast<std::uint64_t>(value + 0.0);  // Adding 0.0 turns -0.0 into 0.0.
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
    hash = (hash ^ hash >> 29) * 0xd6e8feb86659fd93;
  }
  return hash ^ hash >> 32;
}

}  // namespace sonclust::detail
