#pragma once

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// Rows of the data, made ready for measuring distances. A power of two brings the largest
/// coordinate near 2^400, which changes no comparison, and keeps squares from overflowing or
/// underflowing whatever the data's scale. Points that are near in space are near in memory.
struct PointSet {
  Matrix coordinates;     ///< Times 2^exponent; a constant feature is 0.
  std::vector<int> rows;  ///< For each point, its row in the data.
  int exponent = 0;

  int size() const { return static_cast<int>(rows.size()); }
  double squared_distance(int p, int q) const;
};

/// Summed from the first feature to the last, so that every search breaks ties alike.
inline double squared_distance(const double* a, const double* b, Index features) {
  double sum = 0;
  for (Index c = 0; c < features; ++c) sum += (a[c] - b[c]) * (a[c] - b[c]);
  return sum;
}

inline double PointSet::squared_distance(int p, int q) const {
  return detail::squared_distance(coordinates.row(p).data(), coordinates.row(q).data(),
                                  coordinates.cols());
}

/// The given rows, of which there is at least one.
PointSet make_point_set(const Matrix& data, std::span<const int> rows);

/// For each row, the first row that equals it. -0.0 equals 0.0.
std::vector<int> first_identical_rows(const Matrix& data);

/// For each row that is the first of its group, the weight of the group.
std::vector<double> group_weights(std::span<const double> weights, std::span<const int> first);

/// The rows that are the first of their kind.
PointSet distinct_points(const Matrix& data, std::span<const int> first_identical);

}  // namespace sonclust::detail
