#pragma once

#include <span>
#include <vector>

#include <sonclust/data.hpp>

namespace sonclust::detail {

/// One row of a SparseMatrix.
struct SparseRow {
  std::span<const int> columns;
  std::span<const double> values;
};

SparseRow row_of(const SparseMatrix& matrix, Index row);

/// Throws InputError if the arrays do not describe a matrix.
void validate(const SparseMatrix& matrix);

/// These rows of a valid matrix, with rising columns, one entry for each cell, and no zeros. The
/// functions below need that form.
SparseMatrix tidy_rows(const SparseMatrix& matrix, std::span<const int> rows);

/// Gives each row length 1. Throws InputError, naming the row, if one is zero.
void normalize_rows(SparseMatrix& matrix);

/// Removes the columns that have no entry, and returns the old numbers of the others.
std::vector<int> drop_empty_columns(SparseMatrix& matrix);

double cell_of(const SparseMatrix& matrix, Index row, Index column);

/// Whether the matrix is so small, or so narrow, that a fit simply makes it dense.
bool is_fit_to_be_dense(const SparseMatrix& matrix);
Matrix to_dense(const SparseMatrix& matrix);

/// Calls visit(column, a - b) for each column in which either row has an entry.
template <class Visit>
void for_each_difference(SparseRow a, SparseRow b, const Visit& visit) {
  for (std::size_t k = 0, l = 0; k < a.columns.size() || l < b.columns.size();) {
    const bool in_a =
        k < a.columns.size() && (l == b.columns.size() || a.columns[k] <= b.columns[l]);
    const bool in_b = l < b.columns.size() && (!in_a || b.columns[l] == a.columns[k]);
    visit(in_a ? a.columns[k] : b.columns[l], (in_a ? a.values[k] : 0) - (in_b ? b.values[l] : 0));
    k += in_a ? 1 : 0;
    l += in_b ? 1 : 0;
  }
}

/// Multiplies any row with all rows of one matrix, through an index of that matrix's columns.
class SparseProducts {
 public:
  explicit SparseProducts(const SparseMatrix& matrix);

  /// The squared length of each row of the matrix.
  std::span<const double> squares() const { return squares_; }
  /// Writes one inner product for each row of the matrix.
  void multiply(SparseRow row, std::span<double> products) const;

 private:
  std::vector<int> used_;    // The columns that have entries.
  SparseMatrix transposed_;  // A row for each of those.
  std::vector<double> squares_;
};

}  // namespace sonclust::detail
