#pragma once

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// A sparse matrix in compressed columns. Rows rise within each column, and none is repeated.
struct SparseColumns {
  std::vector<Index> starts = {0};
  std::vector<int> rows;
  std::vector<double> values;

  int columns() const { return static_cast<int>(starts.size()) - 1; }
  Index entries() const { return std::ssize(rows); }
  std::span<const int> rows_of(int column) const {
    return {rows.data() + starts[column], rows.data() + starts[column + 1]};
  }
  /// The place of an entry among the values, or -1 if there is none.
  Index find(int row, int column) const;
  /// 0 if there is no such entry.
  double at(int row, int column) const;

  /// Leaves no column, and room for so many entries.
  void clear(Index room) {
    starts.assign(1, 0);
    rows.clear();
    values.clear();
    rows.reserve(room);
    values.reserve(room);
  }
  /// Adds an entry to the column that is being built.
  void append(int row, double value) {
    rows.push_back(row);
    values.push_back(value);
  }
  /// Ends that column, after sorting its entries and summing the repeated ones.
  void end_column();

  /// Calls visit(row, column, value) for each entry.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int j = 0; j < columns(); ++j) {
      for (Index k = starts[j]; k < starts[j + 1]; ++k) visit(rows[k], j, values[k]);
    }
  }

  friend bool operator==(const SparseColumns&, const SparseColumns&) = default;
};

void transpose(const SparseColumns& matrix, int row_count, SparseColumns& result);

inline bool same_pattern(const SparseColumns& a, const SparseColumns& b) {
  return a.starts == b.starts && a.rows == b.rows;
}

}  // namespace sonclust::detail
