#pragma once

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// Squared distances to many points at once, as |p|^2 + |q|^2 - 2 p.q by a matrix product. The
/// points are first centred on their median and scaled by a power of two, because the error of that
/// formula is in proportion to |p|^2 + |q|^2.
class AllDistances {
 public:
  /// A length is measured as itself times 2^-exponent.
  AllDistances(const Matrix& points, int exponent);
  /// With the exponent that brings the largest coordinate near 1.
  explicit AllDistances(const Matrix& points);

  int exponent() const { return exponent_; }
  /// The centred and scaled points, and their squared lengths.
  const Matrix& points() const { return points_; }
  std::span<const double> squares() const { return squares_; }
  /// Centres and scales another point as those were.
  void move_in(std::span<double> point) const;
  /// How many queries make one task.
  Index queries_in_task() const;

  /// A row of squared distances to all points for each query. The queries are rows of moved points.
  Matrix from(std::span<const double> queries) const;
  /// The same for the points first to end - 1.
  Matrix from(Index first, Index end) const;

 private:
  std::vector<double> centre_;
  int exponent_;
  Matrix points_;
  std::vector<double> squares_;
};

/// The e for which the largest magnitude lies in [2^e, 2^(e+1)); 0 if all are zero.
int exponent_of(std::span<const double> values);

}  // namespace sonclust::detail
