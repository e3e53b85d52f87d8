#include "sonclust/model/point_set.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "base/table_summary.hpp"

namespace sonclust::detail {
namespace {

constexpr int kTopExponent = 400;
constexpr int kMostCurveAxes = 4;

/// The cell of each row along a Z-shaped curve through a grid of 2^bits cells on the widest axes.
std::vector<int> curve_cells(const Matrix& data, std::span<const int> rows,
                             std::span<const Range> ranges, int bits) {
  std::vector<int> axes(ranges.size());
  std::iota(axes.begin(), axes.end(), 0);
  std::ranges::stable_sort(axes, std::greater{}, [&](int c) { return ranges[c].half_width(); });
  std::erase_if(axes, [&](int c) { return ranges[c].half_width() == 0; });
  const int used = std::min(kMostCurveAxes, static_cast<int>(axes.size()));
  std::vector<int> cells(rows.size());
  for (int axis = 0; axis < used; ++axis) {
    const int steps = 1 << (bits / used);
    std::vector<int> spread(steps);
    for (int step = 1; step < steps; ++step) spread[step] = spread[step / 2] << used | (step & 1);
    const Range range = ranges[axes[axis]];
    for (Index p = 0; p < std::ssize(rows); ++p) {
      const double share = (data(rows[p], axes[axis]) / 2 - range.low / 2) / range.half_width();
      cells[p] |= spread[std::min(steps - 1, static_cast<int>(share * steps))] << axis;
    }
  }
  return cells;
}

std::vector<int> in_curve_order(const Matrix& data, std::span<const int> rows,
                                std::span<const Range> ranges) {
  const int bits = std::min(22, static_cast<int>(std::bit_width(rows.size())));
  const std::vector<int> cells = curve_cells(data, rows, ranges, bits);
  std::vector<int> next((1 << bits) + 1);
  for (const int cell : cells) ++next[cell + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<int> ordered(rows.size());
  for (Index p = 0; p < std::ssize(rows); ++p) ordered[next[cells[p]]++] = rows[p];
  return ordered;
}

}  // namespace

PointSet make_point_set(const Matrix& data, std::span<const int> rows) {
  const std::vector<Range> ranges = feature_ranges(data);
  PointSet set{Matrix(std::ssize(rows), data.cols()), in_curve_order(data, rows, ranges)};
  double largest = 0;
  for (const Range& range : ranges) {
    if (!range.constant()) largest = std::max(largest, range.magnitude());
  }
  if (largest > 0) set.exponent = kTopExponent - std::ilogb(largest);
  // The whole power of two may be too large for a double.
  const double first_half = std::ldexp(1.0, set.exponent / 2);
  const double second_half = std::ldexp(1.0, set.exponent - set.exponent / 2);
  for (int p = 0; p < set.size(); ++p) {
    for (Index c = 0; c < data.cols(); ++c) {
      if (ranges[c].constant()) continue;
      set.coordinates(p, c) = data(set.rows[p], c) * first_half * second_half;
    }
  }
  return set;
}

PointSet distinct_points(const Matrix& data, std::span<const int> first_identical) {
  std::vector<int> rows;
  for (int row = 0; row < data.rows(); ++row) {
    if (first_identical[row] == row) rows.push_back(row);
  }
  return make_point_set(data, rows);
}

std::vector<int> first_identical_rows(const Matrix& data) {
  std::vector<int> first(data.rows());
  std::vector<int> slots(std::bit_ceil(2 * first.size()), -1);
  const std::uint64_t mask = slots.size() - 1;
  for (int row = 0; row < data.rows(); ++row) {
    std::uint64_t slot = hash_row(data.row(row)) & mask;
    while (slots[slot] >= 0 && !std::ranges::equal(data.row(slots[slot]), data.row(row))) {
      slot = (slot + 1) & mask;
    }
    if (slots[slot] < 0) slots[slot] = row;
    first[row] = slots[slot];
  }
  return first;
}

std::vector<double> group_weights(std::span<const double> weights, std::span<const int> first) {
  std::vector<double> sums(first.size());
  for (Index row = 0; row < std::ssize(first); ++row) sums[first[row]] += weights[row];
  return sums;
}

}  // namespace sonclust::detail
