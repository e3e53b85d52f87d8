#include "sonclust/model/principal_axes.hpp"

#include <algorithm>
#include <cmath>

#include "base/table_summary.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/kernels/float_rows.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kMostAxes = 128;
/// Rounds of subspace iteration. They do not part axes of nearly equal variance, and need not.
constexpr int kRounds = 5;
/// A row is far if it is longer than this many times the median row.
constexpr double kFarLength = 8;
/// Less than this share of a vector, after its earlier axes are taken out, is no direction at all.
constexpr double kRounding = 1e-10;
constexpr Index kRowsInTask = 64;

/// The rows in single precision, with the far ones shortened, and centred.
struct Tamed {
  FloatRows rows;
  std::vector<double> stretches;  ///< The factor that gives each row its length back.
};

/// The rows must be centred roughly already, as on their medians.
Tamed tame(const Matrix& rows, Workers& workers) {
  const Index d = rows.cols();
  std::vector<double> lengths(rows.rows());
  for_each_block(workers, rows.rows(), kRowsInTask, [&](Index first, Index end) {
    for (Index i = first; i < end; ++i)
      lengths[i] = std::sqrt(squared_length(rows.row(i).data(), d));
  });
  const double middle = median_of(lengths);
  const double unit = middle > 0 ? middle : 1;
  Tamed tamed{{rows.rows(), d}, std::move(lengths)};
  for (double& stretch : tamed.stretches) stretch = std::max(1.0, stretch / (kFarLength * unit));

  const Index sampled = std::min(rows.rows(), kMostSampledRows);
  std::vector<double> mean(d);
  for (Index i = 0; i < sampled; ++i) {
    const double factor = 1 / (tamed.stretches[i] * unit * static_cast<double>(sampled));
    for (Index c = 0; c < d; ++c) mean[c] += factor * rows(i, c);
  }
  for_each_block(workers, rows.rows(), kRowsInTask, [&](Index first, Index end) {
    for (Index i = first; i < end; ++i) {
      const double factor = 1 / (tamed.stretches[i] * unit);
      const std::span<float> row = tamed.rows.row(i);
      for (Index c = 0; c < d; ++c) row[c] = static_cast<float>(factor * rows(i, c) - mean[c]);
    }
  });
  return tamed;
}

FloatRows product(const Coefficients& left, const FloatRows& right, Workers& workers) {
  FloatRows result(left.rows, right.cols());
  for_each_block(workers, left.rows, kRowsInTask, [&](Index first, Index end) {
    multiply({left.first + first * left.row_step, end - first, left.row_step, left.column_step},
             right, right.cols(), result, first);
  });
  return result;
}

/// Modified Gram-Schmidt on the columns, in double. One that depends on those before it becomes 0.
void orthonormalize(FloatRows& basis, Workers& workers) {
  const Index d = basis.rows();
  Matrix axes(basis.cols(), d);
  for (Index a = 0; a < axes.rows(); ++a) {
    workers.checkpoint();
    double* axis = axes.row(a).data();
    for (Index c = 0; c < d; ++c) axis[c] = basis.row(c)[a];
    const double before = std::sqrt(squared_length(axis, d));
    for (Index b = 0; b < a; ++b) {
      const double* other = axes.row(b).data();
      const double along = sum_over(d, [&](Index c) { return axis[c] * other[c]; });
      for (Index c = 0; c < d; ++c) axis[c] -= along * other[c];
    }
    const double after = std::sqrt(squared_length(axis, d));
    const double factor = after > kRounding * before ? 1 / after : 0;
    for (Index c = 0; c < d; ++c) basis.row(c)[a] = static_cast<float>(axis[c] *= factor);
  }
}

/// Subspace iteration, Q = orth(X'X Q), from sums of the sampled rows with arbitrary factors.
FloatRows leading_axes(const FloatRows& rows, Workers& workers) {
  const Index sampled = std::min(rows.rows(), kMostSampledRows);
  const Coefficients sample{rows.row(0).data(), sampled, rows.stride(), 1};
  const Coefficients transposed{sample.first, rows.cols(), 1, rows.stride()};
  FloatRows scores(sampled, std::min({kMostAxes, rows.cols(), sampled}));
  for (Index i = 0; i < sampled; ++i) {
    for (Index a = 0; a < scores.cols(); ++a) {
      const std::uint64_t hash = mix(mix(1, static_cast<double>(i)), static_cast<double>(a));
      scores.row(i)[a] = static_cast<float>(hash >> 48) / 0x1p15F - 1;
    }
  }
  for (int round = 0;; ++round) {
    FloatRows axes = product(transposed, scores, workers);
    orthonormalize(axes, workers);
    if (round == kRounds) return axes;
    scores = product(sample, axes, workers);
  }
}

}  // namespace

Matrix principal_coordinates(const Matrix& rows, Workers& workers) {
  const Tamed tamed = tame(rows, workers);
  const FloatRows scores = product({tamed.rows.row(0).data(), rows.rows(), tamed.rows.stride(), 1},
                                   leading_axes(tamed.rows, workers), workers);
  Matrix coordinates(rows.rows(), scores.cols());
  for (Index i = 0; i < rows.rows(); ++i) {
    for (Index a = 0; a < scores.cols(); ++a) {
      coordinates(i, a) = tamed.stretches[i] * scores.row(i)[a];
    }
  }
  return coordinates;
}

}  // namespace sonclust::detail
