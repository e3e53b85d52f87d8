#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include <sonclust/data.hpp>
#include <sonclust/notice.hpp>

// Which rows of the data go into the model.
namespace sonclust::detail {

/// The numbers of rows and of columns.
std::pair<Index, Index> shape_of(const Data& data);

/// What can be done about a row that lacks a number.
enum class Cure {
  none,              ///< A cell is wrong, and not merely missing.
  impute,            ///< Its gaps can be filled.
  nothing_to_go_by,  ///< All its cells are gaps.
};

/// The options that deal with such a row, as an addition to an error about it.
Message remedies_for(Cure cure);

/// `first_flaw` describes a cell, in this column, of the first of those rows.
Notice tell_of_incomplete(std::span<const int> rows, const Message& first_flaw, std::string column);
Notice tell_of_weightless(std::span<const int> rows);

/// Throws InputError, which names a cell that is not finite.
[[noreturn]] void refuse_cell(Index row, const std::string& column, double value);
void require_finite(const SparseMatrix& matrix, std::span<const Column> columns);

struct RowRules {
  std::span<const double> weights;  ///< Empty, or one for each row.
  std::span<const Column> columns;
  bool imputes = false;
  bool drops_incomplete = false;
  bool has_remedies = true;  ///< Whether an error should name those two options.
};

struct RowChoice {
  std::vector<int> kept;
  std::vector<Notice> notices;
};

/// Keeps the rows of positive weight, unless they are incomplete and may be dropped. Throws
/// InputError on a bad weight, on any other incomplete row, or if no row is left.
RowChoice choose_rows(const Data& data, const RowRules& rules);

}  // namespace sonclust::detail
