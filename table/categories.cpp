#include "table/categories.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {

CategoryColumn::CategoryColumn(Sheet& sheet, int column)
    : column_(column), cells_(sheet.texts(column)) {
  if (sheet.has_exact_texts()) return;
  for (std::string& cell : cells_) {
    // Among categories these two are answers, as in "treatment: none" and "sign: -".
    const bool is_gap = is_missing(cell) && !is_one_of(cell, {"none", "-"});
    cell = is_gap ? "" : label_key(cell);
  }
}

std::vector<std::string> CategoryColumn::values(std::span<const int> rows) const {
  std::set<std::pair<double, std::string_view>> sorted;
  for (const int row : rows) {
    const double number = parse_number(cells_[row], '.');
    if (has_value(row)) sorted.emplace(std::isnan(number) ? HUGE_VAL : number, cells_[row]);
  }
  std::vector<std::string> values;
  values.reserve(sorted.size());
  for (const auto& [number, text] : sorted) values.emplace_back(text);
  return values;
}

void CategoryColumn::write(std::span<const int> rows, std::span<const std::string> values,
                           Matrix& points, Index column) const {
  std::unordered_map<std::string_view, Index> places;
  for (const std::string& value : values) places.emplace(value, places.size());
  for (Index i = 0; i < std::ssize(rows); ++i) {
    points(i, column) = has_value(rows[i]) ? static_cast<double>(places.at(cells_[rows[i]]))
                                           : std::numeric_limits<double>::quiet_NaN();
  }
}

}  // namespace sonclust::detail
