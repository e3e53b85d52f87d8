#include "sonclust/model/sparse_rows.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/model/features.hpp"

namespace sonclust::detail {

SparseRow row_of(const SparseMatrix& matrix, Index row) {
  const Index first = matrix.starts[row];
  const Index count = matrix.starts[row + 1] - first;
  return {std::span(matrix.columns).subspan(first, count),
          std::span(matrix.values).subspan(first, count)};
}

void validate(const SparseMatrix& matrix) {
  if (matrix.starts.empty() || matrix.starts.front() != 0 ||
      !std::ranges::is_sorted(matrix.starts) ||
      matrix.starts.back() > std::min(std::ssize(matrix.columns), std::ssize(matrix.values))) {
    throw InputError("the sparse matrix is broken: the starts of its rows do not fit its entries");
  }
  for (const int column : std::span(matrix.columns).first(matrix.starts.back())) {
    if (column >= 0 && column < matrix.cols) continue;
    throw InputError(
        Message("the sparse matrix is broken: it has {} columns, but an entry in column {}",
                matrix.cols, column));
  }
}

SparseMatrix tidy_rows(const SparseMatrix& matrix, std::span<const int> rows) {
  SparseMatrix tidy{matrix.cols};
  std::vector<std::pair<int, double>> entries;
  for (const int row : rows) {
    const auto [columns, values] = row_of(matrix, row);
    entries.clear();
    for (std::size_t k = 0; k < columns.size(); ++k) entries.emplace_back(columns[k], values[k]);
    std::ranges::stable_sort(entries, {}, &std::pair<int, double>::first);
    for (auto entry = entries.begin(); entry != entries.end();) {
      const int column = entry->first;
      double sum = 0;
      for (; entry != entries.end() && entry->first == column; ++entry) sum += entry->second;
      if (sum == 0) continue;
      tidy.columns.push_back(column);
      tidy.values.push_back(sum);
    }
    tidy.starts.push_back(std::ssize(tidy.values));
  }
  return tidy;
}

void normalize_rows(SparseMatrix& matrix) {
  for (Index i = 0; i < matrix.rows(); ++i) {
    const Index first = matrix.starts[i];
    normalize_row(std::span(matrix.values).subspan(first, matrix.starts[i + 1] - first), i);
  }
}

std::vector<int> drop_empty_columns(SparseMatrix& matrix) {
  std::vector<int> used = matrix.columns;
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (int& column : matrix.columns) {
    column = static_cast<int>(std::ranges::lower_bound(used, column) - used.begin());
  }
  if (used.empty()) used.push_back(0);  // A model needs a coordinate.
  matrix.cols = std::ssize(used);
  return used;
}

double cell_of(const SparseMatrix& matrix, Index row, Index column) {
  const auto [columns, values] = row_of(matrix, row);
  const auto place = std::ranges::lower_bound(columns, column);
  return place != columns.end() && *place == column ? values[place - columns.begin()] : 0;
}

bool is_fit_to_be_dense(const SparseMatrix& matrix) {
  constexpr Index kFewCells = 10'000'000;
  return matrix.cols <= matrix.rows() || matrix.rows() * matrix.cols <= kFewCells;
}

Matrix to_dense(const SparseMatrix& matrix) {
  Matrix dense(matrix.rows(), matrix.cols);
  for (Index i = 0; i < matrix.rows(); ++i) {
    const auto [columns, values] = row_of(matrix, i);
    for (std::size_t k = 0; k < columns.size(); ++k) dense(i, columns[k]) = values[k];
  }
  return dense;
}

SparseProducts::SparseProducts(const SparseMatrix& matrix) : squares_(matrix.rows()) {
  SparseMatrix narrow = matrix;
  used_ = drop_empty_columns(narrow);
  transposed_ = {matrix.rows(), std::vector<Index>(used_.size() + 1), narrow.columns,
                 narrow.values};
  for (const int column : narrow.columns) ++transposed_.starts[column + 1];
  std::partial_sum(transposed_.starts.begin(), transposed_.starts.end(),
                   transposed_.starts.begin());
  std::vector<Index> next = transposed_.starts;
  for (int i = 0; i < narrow.rows(); ++i) {
    const auto [columns, values] = row_of(narrow, i);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      transposed_.columns[next[columns[k]]] = i;
      transposed_.values[next[columns[k]]++] = values[k];
      squares_[i] += values[k] * values[k];
    }
  }
}

void SparseProducts::multiply(SparseRow row, std::span<double> products) const {
  std::ranges::fill(products, 0.0);
  for (std::size_t k = 0; k < row.columns.size(); ++k) {
    const auto place = std::ranges::lower_bound(used_, row.columns[k]);
    if (place == used_.end() || *place != row.columns[k]) continue;
    const auto [others, values] = row_of(transposed_, place - used_.begin());
    for (std::size_t l = 0; l < others.size(); ++l)
      products[others[l]] += row.values[k] * values[l];
  }
}

}  // namespace sonclust::detail
