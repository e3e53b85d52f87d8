#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <sonclust/matrix.hpp>

// The data as a user has it, and the features that it becomes.
namespace sonclust {

/// A matrix in compressed sparse rows (CSR). Row i has the entries starts[i] to starts[i + 1] - 1.
/// They may come in any order, and those of one cell add up.
struct SparseMatrix {
  Index cols = 0;
  std::vector<Index> starts = {0};
  std::vector<int> columns = {};
  std::vector<double> values = {};

  Index rows() const { return std::ssize(starts) - 1; }
  friend bool operator==(const SparseMatrix&, const SparseMatrix&) = default;
};

using Data = std::variant<Matrix, SparseMatrix>;

/// What is known of one column of the data.
struct Column {
  std::string name = {};  ///< If it is empty, the column goes by its position.
  /// Whether its numbers stand for categories. It then becomes one feature of zeros and ones for
  /// each different number.
  bool is_categorical = false;
  /// Empty, or the names of the categories 0, 1, 2 and so on.
  std::vector<std::string> categories = {};
  /// Whether the user asked for it by name, so that a name such as "label" draws no warning.
  bool is_chosen = false;
  /// A positive factor on its features, after any standardising.
  double weight = 1;
  /// The texts that stand for its gaps, for match_columns(). In a Matrix only NaN is a gap.
  std::vector<std::string> missing = {};
  /// Whether the user's table has other columns before it, so that it is unlikely to be the key.
  bool follows_others = false;
};

/// One coordinate of a model, and how it follows from a row of the data.
struct Feature {
  std::string name;  ///< The column's, or "column=category".
  Index column = 0;
  /// If set, the feature is 1 where the column has this number, and otherwise 0.
  std::optional<double> category = {};
  /// Standardising and the column's weight took the value v to (v - centre) / spread, or to 0 if
  /// the spread is 0.
  double centre = 0;
  double spread = 1;
};

/// A missing cell, and the value that it was given.
struct ImputedCell {
  Index point = 0;
  Index feature = 0;
  double value = 0;
};

}  // namespace sonclust
