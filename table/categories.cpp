#include "table/categories.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "table/delimiter.hpp"
#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {

CategoryReader::CategoryReader(int position, const SheetColumn& column, const Dialect& dialect,
                               bool are_gaps_named)
    : position_(position), column_(column), dialect_(dialect), are_gaps_named_(are_gaps_named) {}

bool CategoryReader::may_be_gap(const Cell& cell, const Record& row) const {
  // Among categories these two are answers, as in "treatment: none" and "sign: -".
  if (are_gaps_named_ || !is_missing(cell.text) || is_one_of(cell.text, {"none", "-"}))
    return false;
  if (dialect_.arff) {
    if (column_.declared.empty()) return column_.kind != SheetColumn::Kind::text;
    return cell.quote == '\0' && std::ranges::count(column_.declared, cell.text, &Cell::text) == 0;
  }
  // Quotes say nothing in a file that puts them around its numbers too.
  const auto is_quoted = [](const Cell& one) { return one.quote != '\0'; };
  return !is_quoted(cell) || (std::ranges::all_of(row.cells, is_quoted) && has_number(row));
}

void CategoryReader::add(const Record* row) {
  std::string& text = texts_.emplace_back();
  if (row == nullptr) return;
  const Cell& cell = row->cells[position_];
  has_na_elsewhere_ = has_na_elsewhere_ || std::ranges::count(row->cells, "NA", &Cell::text) >
                                               (cell.text == "NA" ? 1 : 0);
  if (cell.text.empty() || (dialect_.arff && cell.text == "?" && cell.quote == '\0')) return;
  text = category_key(unescaped(cell, dialect_));
  if (may_be_gap(cell, *row)) doubtful_rows_.push_back(std::ssize(texts_) - 1);
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  are_others_codes_ =
      are_others_codes_ && text.size() == 2 && std::ranges::all_of(text, is_capital);
}

CategoryCells CategoryReader::finish() {
  if (doubtful_rows_.empty()) return {std::move(texts_)};
  std::string doubtful = texts_[doubtful_rows_[0]];
  const bool is_code = are_others_codes_ && !has_na_elsewhere_ && !dialect_.arff &&
                       doubtful_rows_.size() < texts_.size();
  for (const Index row : doubtful_rows_) {
    if (!is_code) texts_[row].clear();
  }
  return {std::move(texts_), std::move(doubtful), !is_code};
}

CategoryColumn::CategoryColumn(Sheet& sheet, int column) : column_(column) {
  auto [texts, doubtful, is_taken_for_gap] = sheet.categories(column);
  cells_ = std::move(texts);
  for (std::string& cell : cells_) {
    if (sheet.gaps.has(cell)) cell.clear();
  }
  if (doubtful.empty()) return;
  const Option missing{"missing"};
  doubt_ =
      is_taken_for_gap
          ? Message(
                "{} was taken for a gap; if it is a category, name the true gaps by {}, or give it "
                "an empty text",
                in_quotes(doubtful), missing)
          : Message("{} was taken for a category, like the other codes; if it is a gap, give {}",
                    in_quotes(doubtful), Option{"missing", doubtful});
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
