#include "report/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "base/table_summary.hpp"

namespace sonclust::detail {
namespace {

/// The components of a larger table come from evenly spaced rows with about this many entries.
constexpr Index kSampleEntries = 2'000'000;
constexpr Index kFewestSampleRows = 100;
constexpr int kMostIterations = 300;

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_multiple(std::span<double> sum, double factor, std::span<const double> term) {
  for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += factor * term[c];
}

/// Summed as offsets from the first row, so that a constant feature has exactly its own value.
std::vector<double> mean_of(const Matrix& points) {
  const auto rows = static_cast<double>(points.rows());
  std::vector<double> mean(points.cols());
  for (Index i = 0; i < points.rows(); ++i) {
    for (Index c = 0; c < points.cols(); ++c) mean[c] += points(i, c) / rows - points(0, c) / rows;
  }
  add_multiple(mean, 1, points.row(0));
  return mean;
}

/// Centred, and scaled into [-1, 1].
Matrix centered_sample(const Matrix& points, std::span<const double> mean) {
  const Index rows =
      std::min(points.rows(), std::max(kFewestSampleRows, kSampleEntries / points.cols()));
  double scale = 0;
  for (const Range& range : feature_ranges(points)) scale = std::max(scale, range.half_width());
  Matrix sample(rows, points.cols());
  for (Index i = 0; i < rows && scale > 0; ++i) {
    for (Index c = 0; c < points.cols(); ++c) {
      sample(i, c) = (points(i * points.rows() / rows, c) / 2 - mean[c] / 2) / scale;
    }
  }
  return sample;
}

/// Finds the leading direction by the power method, removes it from the sample, and returns the sum
/// of squares that it held. Where the method is slow, the leading directions are as good as each
/// other.
double extract_component(Matrix& sample, std::span<double> direction) {
  // No pattern in real data is orthogonal to this start.
  for (Index c = 0; c < sample.cols(); ++c) direction[c] = std::sin(static_cast<double>(c + 1));
  double held = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    std::vector<double> image(sample.cols());
    for (Index i = 0; i < sample.rows(); ++i) {
      add_multiple(image, dot(sample.row(i), direction), sample.row(i));
    }
    const double before = std::exchange(held, std::sqrt(dot(image, image)));
    for (Index c = 0; c < sample.cols(); ++c) direction[c] = held > 0 ? image[c] / held : 0;
    if (std::abs(held - before) <= 1e-9 * held) break;
  }
  for (Index i = 0; i < sample.rows(); ++i) {
    add_multiple(sample.row(i), -dot(sample.row(i), direction), direction);
  }
  return held;
}

}  // namespace

Projection::Projection(const Matrix& points, std::span<const std::string> names) {
  if (points.cols() <= 2) {
    for (Index c = 0; c < points.cols(); ++c) {
      titles_[c] = names.empty() ? fmt::format("feature {}", c) : names[c];
    }
    return;
  }
  mean_ = mean_of(points);
  Matrix sample = centered_sample(points, mean_);
  const double total = dot(sample.values(), sample.values());
  components_ = Matrix(2, points.cols());
  for (int axis = 0; axis < 2; ++axis) {
    const double held = extract_component(sample, components_.row(axis));
    // What is left of data on a line is rounding, which has no direction worth drawing.
    if (held <= 1e-24 * total) std::ranges::fill(components_.row(axis), 0);
    titles_[axis] = fmt::format("principal component {} ({:.0f}% of the variance)", axis + 1,
                                total > 0 ? 100 * held / total : 0);
  }
}

std::array<double, 2> Projection::operator()(std::span<const double> point) const {
  if (mean_.empty()) return {point[0], point.size() > 1 ? point[1] : 0};
  std::array<double, 2> result{};
  for (int axis = 0; axis < 2; ++axis) {
    for (Index c = 0; c < components_.cols(); ++c) {
      result[axis] += components_(axis, c) * (point[c] / 2 - mean_[c] / 2);
    }
    result[axis] = 2 * std::clamp(result[axis], -8e307, 8e307);
  }
  return result;
}

}  // namespace sonclust::detail
