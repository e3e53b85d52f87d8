#pragma once

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

// Products and sums of rows in single precision, for building a graph. Each lane adds its terms in
// order and never fuses a product with a sum, so every processor gives the same bits. A BLAS does
// not, and `verify` must be able to build the same graph on another machine.
namespace sonclust::detail {

/// A matrix of floats whose rows are padded with zeros to a multiple of kStrip entries.
class FloatRows {
 public:
  static constexpr Index kStrip = 64;

  FloatRows(Index rows, Index cols)
      : rows_(rows),
        cols_(cols),
        stride_((cols + kStrip - 1) / kStrip * kStrip),
        values_(rows * stride_) {}

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  Index stride() const { return stride_; }
  std::span<float> row(Index i) { return {&values_[i * stride_], static_cast<std::size_t>(cols_)}; }
  std::span<const float> row(Index i) const {
    return {&values_[i * stride_], static_cast<std::size_t>(cols_)};
  }

 private:
  Index rows_;
  Index cols_;
  Index stride_;
  std::vector<float> values_;
};

/// A view of a matrix whose entry (i, k) is first[i * row_step + k * column_step].
struct Coefficients {
  const float* first = nullptr;
  Index rows = 0;
  Index row_step = 0;
  Index column_step = 1;
};

/// Writes the product of `left` and `right` into the rows of `product` from `first_row` on. Only
/// the strips that hold the first `cols` columns are computed.
void multiply(const Coefficients& left, const FloatRows& right, Index cols, FloatRows& product,
              Index first_row);

/// Sets a row of a FloatRows as wide as `rows` to the mean of the chosen ones.
void average_rows(const FloatRows& rows, std::span<const int> chosen, std::span<float> mean);

}  // namespace sonclust::detail
