#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include <fmt/format.h>

#include <sonclust/detail/messages.hpp>

#include "base/table_summary.hpp"

namespace sonclust::detail {
namespace {

/// The least leap in magnitude from the ordinary cells, and from 1, to the huge ones.
constexpr double kLeap = 1e6;
constexpr std::size_t kMostWarnings = 5;

std::optional<HugeCell> find_in_column(const Matrix& points, Index column) {
  std::vector<double> sizes(points.rows());
  for (Index row = 0; row < points.rows(); ++row) sizes[row] = std::abs(points(row, column));
  const auto minority = sizes.begin() + (points.rows() + 1) / 2;
  std::ranges::partial_sort(sizes, minority, std::greater());
  const auto last_huge = std::adjacent_find(sizes.begin(), minority, [](double one, double next) {
    return one >= kLeap * std::max(next, 1.0);
  });
  if (last_huge == minority) return std::nullopt;
  Index row = 0;
  while (std::abs(points(row, column)) < *last_huge) ++row;
  const Index others = last_huge - sizes.begin();
  const std::string likewise = others > 0 ? fmt::format(", like {} more,", others) : "";
  return HugeCell{
      row, column,
      fmt::format("the value {}{} is huge beside the rest of its column, which is at most "
                  "{:.3g} in size; if it stands for a gap, mark it as missing",
                  points(row, column), likewise, last_huge[1])};
}

}  // namespace

std::vector<HugeCell> find_huge_cells(const Matrix& points) {
  std::vector<HugeCell> found;
  if (points.rows() == 0) return found;
  const std::vector<Range> ranges = feature_ranges(points);
  for (Index column = 0; column < points.cols() && found.size() < kMostWarnings; ++column) {
    if (ranges[column].magnitude() < kLeap) continue;
    if (auto cell = find_in_column(points, column)) found.push_back(std::move(*cell));
  }
  return found;
}

}  // namespace sonclust::detail
