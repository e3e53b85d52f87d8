#include "socp/sparse_columns.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace sonclust::detail {

double SparseColumns::at(int row, int column) const {
  const std::span<const int> found = rows_of(column);
  const auto place = std::lower_bound(found.begin(), found.end(), row);
  return place != found.end() && *place == row ? values[&*place - rows.data()] : 0;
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

SparseColumns transposed(const SparseColumns& matrix, int row_count) {
  SparseColumns result{std::vector<Index>(row_count + 1), std::vector<int>(matrix.entries()),
                       std::vector<double>(matrix.entries())};
  for (const int row : matrix.rows) ++result.starts[row + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<Index> next = result.starts;
  matrix.for_each([&](int row, int column, double value) {
    result.rows[next[row]] = column;
    result.values[next[row]++] = value;
  });
  return result;
}

}  // namespace sonclust::detail
