#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace sonclust {

/// Sizes and positions. 64 bits, since the square of a number of points can pass 2^31.
using Index = std::int64_t;

/// A table of doubles, stored row by row.
class Matrix {
 public:
  Matrix() = default;
  /// Filled with zeros.
  Matrix(Index rows, Index cols);
  /// Takes `values` row by row. Throws InputError unless there are rows * cols of them.
  Matrix(Index rows, Index cols, std::vector<double> values);
  /// Throws InputError if the rows differ in length.
  Matrix(std::initializer_list<std::initializer_list<double>> rows);

  /// Copies anything shaped like an Eigen matrix.
  template <class Other>
  requires requires(const Other& other) {
    { other(other.rows(), other.cols()) } -> std::convertible_to<double>;
  }
  Matrix(const Other& other) : Matrix(other.rows(), other.cols()) {
    for (Index i = 0; i < rows_; ++i) {
      for (Index j = 0; j < cols_; ++j) (*this)(i, j) = other(i, j);
    }
  }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  double& operator()(Index i, Index j) { return values_[i * cols_ + j]; }
  double operator()(Index i, Index j) const { return values_[i * cols_ + j]; }
  std::span<double> row(Index i) { return values().subspan(i * cols_, cols_); }
  std::span<const double> row(Index i) const { return values().subspan(i * cols_, cols_); }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  friend bool operator==(const Matrix&, const Matrix&) = default;

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  std::vector<double> values_;
};

}  // namespace sonclust
