#include "sonclust/model/canonical.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <utility>

#include "base/table_summary.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {
namespace {

/// The grid's step over the spread. Noise of 1e-15 moves one value in ten million to the next node.
/// The factor is irrational so that round numbers do not fall half-way between two nodes.
constexpr double kFinestStep = 0x1p-26 / std::numbers::ln2;
/// Far from the origin the last bits are larger, and the step follows them, up to a limit.
constexpr double kStepOverCentre = 0x1p-36;
constexpr double kCoarsestStep = kFinestStep * 0x1p12;
/// The spread is the distance from the centre that this share of the rows keep within.
constexpr double kShareWithinSpread = 0.9;
constexpr double kFarthestNode = 1e100;
constexpr Index kColumnsInTask = 8;

/// Halves, here and below, keep a difference from overflowing.
struct Centre {
  std::vector<double> half_medians;
  double half_size = 0;  ///< The largest of those, among the columns that are not constant.
};

Centre find_centre(const Matrix& data, Workers& workers) {
  Centre centre{std::vector<double>(data.cols())};
  std::vector<double> sizes(data.cols());
  const Index width = std::clamp<Index>(data.cols() / workers.threads(), 1, kColumnsInTask);
  for_each_block(workers, data.cols(), width, [&](Index first, Index end) {
    Matrix columns(end - first, data.rows());
    for (Index i = 0; i < data.rows(); ++i) {
      for (Index c = first; c < end; ++c) columns(c - first, i) = data(i, c) / 2;
    }
    for (Index c = first; c < end; ++c) {
      const std::span<double> column = columns.row(c - first);
      std::ranges::nth_element(column, column.begin() + data.rows() / 2);
      const double median = centre.half_medians[c] = column[data.rows() / 2];
      if (std::ranges::count(column, median) < data.rows()) sizes[c] = std::abs(median);
    }
  });
  centre.half_size = std::ranges::max(sizes);
  return centre;
}

/// Rows that are at the centre, up to rounding, do not count.
double half_spread(const Matrix& data, const Centre& centre) {
  std::vector<double> distances;
  double farthest = 0;
  for (Index i = 0; i < data.rows(); ++i) {
    double distance = 0;
    for (Index c = 0; c < data.cols(); ++c) {
      distance = std::max(distance, std::abs(data(i, c) / 2 - centre.half_medians[c]));
    }
    farthest = std::max(farthest, distance);
    if (distance > 0x1p-46 * centre.half_size) distances.push_back(distance);
  }
  if (distances.empty()) return farthest > 0 ? farthest : 1;
  const auto rank =
      static_cast<Index>(kShareWithinSpread * static_cast<double>(distances.size() - 1));
  std::ranges::nth_element(distances, distances.begin() + rank);
  return distances[rank];
}

Matrix on_grid(const Matrix& data, double coarsening, Workers& workers) {
  const Centre centre = find_centre(data, workers);
  const double spread = half_spread(data, centre);
  const double step = std::clamp(centre.half_size / spread * kStepOverCentre,
                                 coarsening * kFinestStep, kCoarsestStep);
  Matrix grid(data.rows(), data.cols());
  for_each_block(workers, data.rows(), 256, [&](Index first, Index end) {
    for (Index i = first; i < end; ++i) {
      for (Index c = 0; c < data.cols(); ++c) {
        const double node = (data(i, c) / 2 - centre.half_medians[c]) / spread / step;
        grid(i, c) = std::nearbyint(std::clamp(node, -kFarthestNode, kFarthestNode));
      }
    }
  });
  return grid;
}

/// New keys for the columns, which also tell apart those with the same values in different rows.
/// Sums of integers do not depend on the order of their terms.
std::vector<std::uint64_t> refine(const Matrix& grid, std::span<const std::uint64_t> keys) {
  std::vector<std::uint64_t> refined(keys.begin(), keys.end());
  for (Index i = 0; i < grid.rows(); ++i) {
    std::uint64_t of_row = 0;
    for (Index c = 0; c < grid.cols(); ++c) of_row += mix(keys[c], grid(i, c));
    for (Index c = 0; c < grid.cols(); ++c) refined[c] += mix(of_row, grid(i, c));
  }
  return refined;
}

/// By their widths, which one cell on another node will hardly reorder, and then by their keys.
void sort_columns(Matrix& grid) {
  std::vector<std::uint64_t> widths(grid.cols());
  for (Index i = 0; i < grid.rows(); ++i) {
    for (Index c = 0; c < grid.cols(); ++c) {
      widths[c] += static_cast<std::int64_t>(std::min(std::abs(grid(i, c)), 0x1p32));
    }
  }
  std::vector<int> order(grid.cols());
  std::iota(order.begin(), order.end(), 0);
  const auto width = [&](int c) { return widths[c]; };
  std::ranges::sort(order, std::greater{}, width);
  if (std::ranges::adjacent_find(order, {}, width) != order.end()) {
    const std::vector<std::uint64_t> keys = refine(grid, refine(grid, widths));
    std::ranges::sort(order, std::greater{}, [&](int c) { return std::pair(widths[c], keys[c]); });
  }
  std::vector<double> row(grid.cols());
  for (Index i = 0; i < grid.rows(); ++i) {
    std::ranges::transform(order, row.begin(), [&](int c) { return grid(i, c); });
    std::ranges::copy(row, grid.row(i).begin());
  }
}

}  // namespace

Canonical canonical_form(const Matrix& data, Workers& workers, double coarsening) {
  Matrix grid = on_grid(data, coarsening, workers);
  sort_columns(grid);
  // Ties in distance go to the lower point, and an order by hashes favours no direction.
  const std::vector<int> first = first_identical_rows(grid);
  std::vector<std::pair<std::uint64_t, int>> distinct;
  for (int row = 0; row < grid.rows(); ++row) {
    if (first[row] == row) distinct.emplace_back(hash_row(grid.row(row)), row);
  }
  std::ranges::sort(distinct);
  workers.checkpoint();

  Canonical canonical{Matrix(std::ssize(distinct), grid.cols()), std::vector<int>(grid.rows())};
  for (int p = 0; p < std::ssize(distinct); ++p) {
    std::ranges::copy(grid.row(distinct[p].second), canonical.points.row(p).begin());
    canonical.point_of_row[distinct[p].second] = p;
  }
  for (int row = 0; row < grid.rows(); ++row) {
    canonical.point_of_row[row] = canonical.point_of_row[first[row]];
  }
  return canonical;
}

}  // namespace sonclust::detail
