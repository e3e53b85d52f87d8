#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include <fmt/format.h>

#include "base/table_summary.hpp"
#include "sonclust/model/doubts.hpp"

namespace sonclust::detail {
namespace {

/// The least leap in magnitude from the ordinary cells, and from 1, to the huge ones.
constexpr double kLeap = 1e6;
constexpr std::size_t kMostWarnings = 5;

std::optional<Notice> find_in_column(const Matrix& points, Index column, const std::string& name) {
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
  return Notice(
      "huge_cell",
      Message("{}, {}: the value {}{} is huge beside the rest of its column, which is at most "
              "{:.3g} in size; if it stands for a gap, mark it as missing",
              Message::Place{row}, Message::Column{name}, points(row, column), likewise,
              last_huge[1]));
}

}  // namespace

std::vector<Notice> find_huge_cells(const Matrix& points, std::span<const Feature> features) {
  std::vector<Notice> found;
  if (points.rows() == 0) return found;
  const std::vector<Range> ranges = feature_ranges(points);
  for (Index column = 0; column < points.cols() && found.size() < kMostWarnings; ++column) {
    if (ranges[column].magnitude() < kLeap) continue;
    const std::string name = features.empty() ? std::to_string(column) : features[column].name;
    if (auto cell = find_in_column(points, column, name)) found.push_back(std::move(*cell));
  }
  return found;
}

}  // namespace sonclust::detail
