#include "socp/sparse_columns.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace sonclust::detail {

Index SparseColumns::find(int row, int column) const {
  const std::span<const int> found = rows_of(column);
  const auto place = std::lower_bound(found.begin(), found.end(), row);
  return place != found.end() && *place == row ? &*place - rows.data() : -1;
}

double SparseColumns::at(int row, int column) const {
  const Index place = find(row, column);
  return place < 0 ? 0 : values[place];
}

void SparseColumns::end_column() {
  const Index first = starts.back();
  if (std::adjacent_find(rows.begin() + first, rows.end(), std::greater_equal()) != rows.end()) {
    static thread_local std::vector<std::pair<int, double>> column;
    column.clear();
    for (Index k = first; k < entries(); ++k) column.emplace_back(rows[k], values[k]);
    std::sort(column.begin(), column.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    rows.resize(first);
    values.resize(first);
    for (const auto& [row, value] : column) {
      if (entries() > first && rows.back() == row) {
        values.back() += value;
      } else {
        append(row, value);
      }
    }
  }
  starts.push_back(entries());
}

void transpose(const SparseColumns& matrix, int row_count, SparseColumns& result) {
  result.starts.assign(row_count + 2, 0);
  result.rows.resize(matrix.entries());
  result.values.resize(matrix.entries());
  for (const int row : matrix.rows) ++result.starts[row + 2];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  // Filling moves each column's cursor to the start of the next, which is where it belongs.
  matrix.for_each([&](int row, int column, double value) {
    const Index place = result.starts[row + 1]++;
    result.rows[place] = column;
    result.values[place] = value;
  });
  result.starts.pop_back();
}

}  // namespace sonclust::detail
