#include "sonclust/model/all_distances.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

#include "base/table_summary.hpp"
#include "solver/library_threads.hpp"
#include "sonclust/graph/vectors.hpp"

namespace sonclust::detail {
namespace {

constexpr double kFarthest =
    1e140;  // A query beyond this is moved in, so that no square overflows.

}  // namespace

int exponent_of(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest > 0 ? std::ilogb(largest) : 0;
}

AllDistances::AllDistances(const Matrix& points)
    : AllDistances(points, exponent_of(points.values())) {}

AllDistances::AllDistances(const Matrix& points, int exponent)
    : centre_(points.cols()), exponent_(exponent), points_(points), squares_(points.rows()) {
  constexpr Index kSampled = 255;
  std::vector<double> sample(std::min(points.rows(), kSampled));
  for (Index c = 0; c < points.cols(); ++c) {
    for (Index k = 0; k < std::ssize(sample); ++k) {
      sample[k] = points(k * points.rows() / std::ssize(sample), c);
    }
    centre_[c] = std::ldexp(median_of(sample), -exponent_);
  }
  for (Index p = 0; p < points.rows(); ++p) {
    move_in(points_.row(p));
    squares_[p] = squared_length(points_.row(p).data(), points.cols());
  }
}

void AllDistances::move_in(std::span<double> point) const {
  for (std::size_t c = 0; c < point.size(); ++c) {
    point[c] = std::clamp(std::ldexp(point[c], -exponent_) - centre_[c], -kFarthest, kFarthest);
  }
}

Index AllDistances::queries_in_task() const {
  return std::clamp<Index>((1 << 22) / points_.rows(), 1, 128);
}

Matrix AllDistances::from(std::span<const double> queries) const {
  const Index d = points_.cols();
  Matrix squared(std::ssize(queries) / d, points_.rows());
  {
    const LibraryCall call;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, squared.rows(), squared.cols(), d, -2,
                queries.data(), d, points_.values().data(), d, 0, squared.values().data(),
                squared.cols());
  }
  for (Index q = 0; q < squared.rows(); ++q) {
    const double own = squared_length(&queries[q * d], d);
    for (Index p = 0; p < squared.cols(); ++p) {
      squared(q, p) = std::max(squared(q, p) + own + squares_[p], 0.0);
    }
  }
  return squared;
}

Matrix AllDistances::from(Index first, Index end) const {
  return from(points_.values().subspan(first * points_.cols(), (end - first) * points_.cols()));
}

}  // namespace sonclust::detail
