#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Tells the categories in a column of a text file from its gaps. Quotes and ARFF's declarations
/// show that a word such as NA is a category.
class CategoryReader {
 public:
  /// If the user has named the gaps, no other word is one.
  CategoryReader(int position, const SheetColumn& column, const Dialect& dialect,
                 bool are_gaps_named);

  /// Null stands for a row of the wrong length.
  void add(const Record* row);
  CategoryCells finish();

 private:
  bool may_be_gap(const Cell& cell, const Record& row) const;

  int position_;
  const SheetColumn& column_;
  const Dialect& dialect_;
  bool are_gaps_named_;
  std::vector<std::string> texts_;
  std::vector<Index> doubtful_rows_;
  bool are_others_codes_ = true;  // Of two capitals, as for countries and continents.
  bool has_na_elsewhere_ = false;
};

/// A column whose cells name categories.
class CategoryColumn {
 public:
  CategoryColumn(Sheet& sheet, int column);

  int column() const { return column_; }
  bool has_value(Index row) const { return !cells_[row].empty(); }
  /// What to tell the user, if some cell could be a gap or a category.
  const std::optional<Message>& doubt() const { return doubt_; }
  /// The values in these rows, sorted: numbers first, by size.
  std::vector<std::string> values(std::span<const int> rows) const;
  /// Writes each row's place among those values into this column, or NaN if it has none.
  void write(std::span<const int> rows, std::span<const std::string> values, Matrix& points,
             Index column) const;

 private:
  int column_;
  std::vector<std::string> cells_;  // Empty where the value is missing.
  std::optional<Message> doubt_;
};

}  // namespace sonclust::detail
