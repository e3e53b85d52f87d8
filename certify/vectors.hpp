#pragma once

// Balls in R^d: a midpoint vector and one radius, in the Euclidean norm. Results go to a vector
// that the caller owns, since these operations run once an edge.

#include <array>
#include <span>
#include <type_traits>
#include <vector>

#include <sonclust/matrix.hpp>

#include "base/large_vector.hpp"
#include "certify/ball.hpp"

namespace sonclust::detail::checker {

/// A table whose entries are the exact sums high + low. An empty `low` stands for zeros.
struct SplitMatrix {
  const Matrix& high;
  const Matrix& low;

  /// The 1-norm of a row's low part, up to rounding.
  long double low_size(Index row) const {
    long double size = 0;
    for (Index c = 0; low.rows() > 0 && c < low.cols(); ++c) size += std::abs(low(row, c));
    return size;
  }
};

inline const Matrix no_low_part;

/// Makes up for the roundings in a sum of as many as 2^32 non-negative terms.
inline constexpr double long_sum_factor = 1 + 0x1p-20;

/// `extent` is the dimension where it is worth fixing at compile time, and otherwise 0.
template <class Real, int extent = 0>
class VectorSums;

/// Calls `check` with the extent as a type. Only doubles in the plane are worth a copy of the code.
template <class Real, class Check>
auto with_extent(Index dimension, const Check& check) {
  if constexpr (std::is_same_v<Real, double>) {
    if (dimension == 2) return check(std::integral_constant<int, 2>());
  }
  return check(std::integral_constant<int, 0>());
}

template <class Real, int extent = 0>
class Vector {
 public:
  explicit Vector([[maybe_unused]] Index dimension) {
    if constexpr (extent == 0) mid_.resize(dimension);
  }

  void set(std::span<const double> values) {
    assign(0, [&](Index c) { return Real(values[c]); });
    radius_ = 0;
  }

  void set_row(const SplitMatrix& table, Index i) {
    set(table.high.row(i));
    if (table.low.rows() > 0) add_exact(table.low.row(i));
  }

  /// Row i less a point.
  void set_offset(const SplitMatrix& table, Index i, std::span<const double> point) {
    const double* high = table.high.row(i).data();
    assign(0, [&](Index c) { return Real(high[c]) - point[c]; });
    if (table.low.rows() > 0) add_exact(table.low.row(i));
  }

  /// Row i less row j. The high parts cancel first, so that close rows lose nothing.
  void set_difference(const SplitMatrix& table, Index i, Index j) {
    const double* high_i = table.high.row(i).data();
    const double* high_j = table.high.row(j).data();
    if (table.low.rows() == 0)
      return assign(0, [&](Index c) { return Real(high_i[c]) - high_j[c]; });
    const double* low_i = table.low.row(i).data();
    const double* low_j = table.low.row(j).data();
    Radius parts = 0;
    assign(0, [&](Index c) {
      const Real high = Real(high_i[c]) - high_j[c];
      const Real low = Real(low_i[c]) - low_j[c];
      parts += magnitude(high) + magnitude(low);
      return high + low;
    });
    radius_ = up(radius_ + unit * long_sum_factor * parts);
  }

  void operator+=(const Vector& b) {
    assign(radius_ + b.radius_, [&](Index c) { return mid_[c] + b.mid_[c]; });
  }

  void operator-=(const Vector& b) {
    assign(radius_ + b.radius_, [&](Index c) { return mid_[c] - b.mid_[c]; });
  }

  void operator*=(Ball<Real> factor) {
    const Radius passed_on =
        (magnitude(factor.mid) + factor.radius) * radius_ + size_ * factor.radius;
    assign(passed_on, [&](Index c) { return opaque(factor.mid * mid_[c]); });
  }

  friend Ball<Real> dot(const Vector& a, const Vector& b) {
    Real sum = 0;
    Radius terms = 0;
    for (Index c = 0; c < a.dimension(); ++c) {
      const Real term = a.mid_[c] * b.mid_[c];
      sum += term;
      terms += magnitude(term);
    }
    const Radius passed_on = (a.size_ + a.radius_) * b.radius_ + b.size_ * a.radius_;
    return Ball<Real>::rounded(sum, passed_on + a.dimension() * unit * long_sum_factor * terms);
  }

  friend Ball<Real> norm(const Vector& a) {
    Real squares = 0;
    for (const Real entry : a.mid_) squares += entry * entry;
    const Real length = square_root(squares);
    const Radius from_squares =
        a.dimension() * unit * magnitude(length) + Format<Real>::root_of_tiny;
    return Ball<Real>::rounded(length, a.radius_ + from_squares);
  }

  /// Coordinate c alone.
  Ball<Real> operator[](Index c) const { return {mid_[c], radius_}; }

 private:
  friend class VectorSums<Real, extent>;
  using Radius = typename Format<Real>::Radius;
  static constexpr Radius unit = Format<Real>::unit;

  Index dimension() const { return std::ssize(mid_); }

  /// Sets each coordinate to the result of one rounded operation.
  template <class Entry>
  void assign(Radius inherited, Entry entry) {
    Radius size = 0;
    for (Index c = 0; c < dimension(); ++c) {
      mid_[c] = entry(c);
      size += magnitude(mid_[c]);
    }
    size_ = size * long_sum_factor;
    radius_ = up(inherited + unit * size_);
  }

  void add_exact(std::span<const double> row) {
    assign(radius_, [&](Index c) { return mid_[c] + row[c]; });
  }

  std::conditional_t<extent == 0, std::vector<Real>, std::array<Real, extent>> mid_{};
  Radius size_ = 0;  ///< At least the norm of the midpoint.
  Radius radius_ = 0;
};

/// A sum of vectors for each point or candidate. The error of each addition is kept (Knuth's
/// two-sum), so the radius does not grow like the number of terms times the total.
template <class Real, int extent>
class VectorSums {
 public:
  /// No sum may get more than `most_terms` terms.
  VectorSums(Index count, Index dimension, Index most_terms)
      : drift_(2 * (most_terms * Format<Real>::unit) * (most_terms * Format<Real>::unit)),
        parts_(large_vector<Parts>(count * dimension)),
        radii_(count) {}

  void add(Index i, const Vector<Real, extent>& term) { add_signed<false>(i, term); }
  void subtract(Index i, const Vector<Real, extent>& term) { add_signed<true>(i, term); }

  void read(Index i, Vector<Real, extent>& out) const {
    const Parts* parts = &parts_[i * out.dimension()];
    out.assign(radii_[i] * long_sum_factor,
               [&](Index c) { return parts[c].sum + parts[c].errors; });
  }

 private:
  using Radius = typename Format<Real>::Radius;

  struct Parts {
    Real sum = 0;
    Real errors = 0;
  };

  template <bool negate>
  void add_signed(Index i, const Vector<Real, extent>& term) {
    Parts* parts = &parts_[i * term.dimension()];
    for (Index c = 0; c < term.dimension(); ++c) {
      const Real before = parts[c].sum;
      const Real entry = negate ? -term.mid_[c] : term.mid_[c];
      const Real sum = before + entry;
      const Real taken = sum - before;
      parts[c] = {sum, parts[c].errors + ((before - (sum - taken)) + (entry - taken))};
    }
    radii_[i] += term.radius_ + drift_ * term.size_;
  }

  Radius drift_;  ///< What adding up the errors can lose, relative to the sizes of the terms.
  std::vector<Parts> parts_;
  std::vector<Radius> radii_;
};

}  // namespace sonclust::detail::checker
