#pragma once

#include <span>
#include <string>
#include <vector>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// A column whose cells name categories.
class CategoryColumn {
 public:
  CategoryColumn(Sheet& sheet, int column);

  int column() const { return column_; }
  bool has_value(Index row) const { return !cells_[row].empty(); }
  /// The values in these rows, sorted: numbers first, by size.
  std::vector<std::string> values(std::span<const int> rows) const;
  /// Writes each row's place among those values into this column, or NaN if it has none.
  void write(std::span<const int> rows, std::span<const std::string> values, Matrix& points,
             Index column) const;

 private:
  int column_;
  std::vector<std::string> cells_;  // Empty where the value is missing.
};

}  // namespace sonclust::detail
