#include "table/feature_warnings.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <sonclust/detail/messages.hpp>

#include "table/text.hpp"

namespace sonclust::detail {
namespace {

bool is_row_number(const Table& table, Index feature) {
  const Matrix& points = table.points;
  if (points.rows() < 4 || points.cols() < 2) return false;
  for (Index i = 1; i < points.rows(); ++i) {
    if (points(i, feature) - points(0, feature) != table.rows[i] - table.rows[0]) return false;
  }
  return true;
}

/// Each feature's variance, up to one factor, which keeps the squares from overflowing.
std::vector<double> relative_variances(const Matrix& points) {
  const auto half_offset = [&](Index i, Index j) { return points(i, j) / 2 - points(0, j) / 2; };
  double largest = 0;
  for (Index i = 0; i < points.rows(); ++i) {
    for (Index j = 0; j < points.cols(); ++j)
      largest = std::max(largest, std::abs(half_offset(i, j)));
  }
  std::vector<double> sums(points.cols());
  std::vector<double> squares(points.cols());
  if (largest == 0) return squares;
  for (Index i = 0; i < points.rows(); ++i) {
    for (Index j = 0; j < points.cols(); ++j) {
      const double offset = half_offset(i, j) / largest;
      sums[j] += offset;
      squares[j] += offset * offset;
    }
  }
  for (Index j = 0; j < points.cols(); ++j) {
    squares[j] -= sums[j] * sums[j] / static_cast<double>(points.rows());
  }
  return squares;
}

void warn_of_swamping(const Matrix& points, std::span<const int> features, Sheet& sheet) {
  constexpr double swamping_ratio = 10;
  const std::vector<double> variances = relative_variances(points);
  const Index widest = std::max_element(variances.begin(), variances.end()) - variances.begin();
  if (widest >= std::ssize(features)) return;  // An indicator.
  double rest = 0;
  for (Index j = 0; j < points.cols(); ++j) rest += j == widest ? 0 : variances[j];
  if (rest <= 0) return;
  if (const double ratio = std::sqrt(variances[widest] / rest); ratio > swamping_ratio) {
    sheet.origin.warn(
        fmt::format("the scale of {} swamps the rest: its spread is {:.3g} times that "
                    "of all other features together; consider --standardize",
                    sheet.mention(features[widest]), ratio));
  }
}

}  // namespace

void warn_of_doubtful_features(const Table& table, std::span<const int> features,
                               const TableOptions& options, Sheet& sheet) {
  for (Index j = 0; j < std::ssize(features); ++j) {
    if (is_row_number(table, j)) {
      sheet.origin.warn(
          fmt::format("{} looks like the row number, but is a feature; --ignore "
                      "leaves it out",
                      sheet.mention(features[j])));
    } else if (options.columns.empty() &&
               is_one_of(table.features[j], {"class", "label", "target", "cluster", "id"})) {
      sheet.origin.warn(
          fmt::format("{} is named like a label, but is a feature; --ignore leaves "
                      "it out",
                      sheet.mention(features[j])));
    }
  }
  const std::vector<HugeCell> huge = find_huge_cells(table.points);
  for (const HugeCell& cell : huge) {
    if (cell.column >= std::ssize(features)) continue;
    sheet.origin.warn(sheet.place(table.rows[cell.row], features[cell.column]) + ": " +
                      cell.warning);
  }
  if (options.check_scales && huge.empty()) warn_of_swamping(table.points, features, sheet);
}

}  // namespace sonclust::detail
