#include "sonclust/model/features.hpp"

#include <cmath>

#include <sonclust/error.hpp>

#include "base/table_summary.hpp"

namespace sonclust::detail {
namespace {

template <class Function>
void for_each_entry(Matrix& data, const Function& function) {
  for (Index i = 0; i < data.rows(); ++i) {
    for (Index c = 0; c < data.cols(); ++c) function(data(i, c), c);
  }
}

/// Whole numbers that a double holds exactly have no rounding, however near to each other they are.
bool varies_only_by_rounding(const Matrix& data, Index column, const Range& range) {
  constexpr double kRounding = 0x1p-47;
  if (range.constant() || range.half_width() / range.magnitude() > kRounding) return false;
  for (Index i = 0; i < data.rows(); ++i) {
    if (data(i, column) != std::floor(data(i, column))) return true;
  }
  return range.magnitude() > 0x1p53;
}

}  // namespace

std::vector<Standardized> standardize(Matrix& data) {
  std::vector<Range> ranges = feature_ranges(data);
  std::vector<Standardized> columns(data.cols());
  for (Index c = 0; c < data.cols(); ++c) {
    if (!varies_only_by_rounding(data, c, ranges[c])) continue;
    columns[c].is_rounding = true;
    ranges[c] = {};
  }
  const auto rows = static_cast<double>(data.rows());
  // An exact scaling into [-2, 2] keeps the sums in range.
  for_each_entry(data, [&](double& value, Index c) {
    value = ranges[c].constant() ? 0 : std::ldexp(value, -std::ilogb(ranges[c].magnitude()));
  });
  // Far from the origin, the rounding of the mean can match the spread; a second pass removes it.
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<double> sums(data.cols());
    for_each_entry(data, [&](double value, Index c) { sums[c] += value; });
    for_each_entry(data, [&](double& value, Index c) { value -= sums[c] / rows; });
    for (Index c = 0; c < data.cols(); ++c) columns[c].centre += sums[c] / rows;
  }
  std::vector<double> deviations(data.cols());
  for_each_entry(data, [&](double value, Index c) { deviations[c] += value * value; });
  for (double& deviation : deviations) deviation = deviation > 0 ? std::sqrt(deviation / rows) : 1;
  for_each_entry(data, [&](double& value, Index c) { value /= deviations[c]; });
  for (Index c = 0; c < data.cols(); ++c) {
    if (ranges[c].constant()) continue;
    const int exponent = std::ilogb(ranges[c].magnitude());
    columns[c].centre = std::ldexp(columns[c].centre, exponent);
    columns[c].spread = std::ldexp(deviations[c], exponent);
  }
  return columns;
}

void normalize_row(std::span<double> entries, Index row) {
  double largest = 0;
  for (const double value : entries) largest = std::max(largest, std::abs(value));
  if (largest == 0) {
    throw InputError(
        Message("row {} is zero, so it has no direction for the cosine metric", Message::Row{row}));
  }
  // Dividing by this first keeps the squares in range, and makes exact multiples identical.
  double squared = 0;
  for (double& value : entries) {
    value /= largest;
    squared += value * value;
  }
  for (double& value : entries) value /= std::sqrt(squared);
}

void normalize_rows(Matrix& data) {
  for (Index i = 0; i < data.rows(); ++i) normalize_row(data.row(i), i);
}

}  // namespace sonclust::detail
