#include "table/array_sheet.hpp"

#include <cmath>

#include <fmt/format.h>

namespace sonclust::detail {

Numbers ArraySheet::numbers(std::span<const int> chosen) {
  require_room(rows_, std::ssize(chosen), origin);
  Numbers result{rows_, {}, std::vector<Tally>(chosen.size(), {.numbers = rows_})};
  result.values.reserve(rows_ * chosen.size());
  for (Index i = 0; i < rows_; ++i) {
    for (const int j : chosen) result.values.push_back(value(i, j));
  }
  for (const double number : result.values) result.missing.push_back(std::isnan(number));
  return result;
}

std::vector<std::string> ArraySheet::texts(int column) {
  std::vector<std::string> result(rows_);
  for (Index i = 0; i < rows_; ++i) result[i] = spelled(value(i, column));
  return result;
}

std::string ArraySheet::place(Index row) {
  if (grid_width == 0) return fmt::format("row {}", row);
  return fmt::format("pixel ({}, {}) (row {})", row / grid_width, row % grid_width, row);
}

Message ArraySheet::flaw(Index row, int column) {
  return Sheet::place(row, column) + ": " + flaw_of_number(value(row, column));
}

void ArraySheet::spell_rows(const Original::Visitor& visit) {
  std::vector<Original::Cell> cells(columns.size());
  for (Index i = 0; i < rows_; ++i) {
    for (Index j = 0; j < std::ssize(cells); ++j) cells[j].text = spelled(value(i, j));
    visit(cells);
  }
}

void ArraySheet::make_columns(Index width) {
  if (width < 1 || width > most_table_columns) {
    origin.fail(
        fmt::format("it has {} columns, outside the limits of 1 to {}", width, most_table_columns));
  }
  columns.assign(width, {"", SheetColumn::Kind::numbers});
}

}  // namespace sonclust::detail
