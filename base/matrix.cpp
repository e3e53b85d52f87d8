#include <sonclust/matrix.hpp>

#include <limits>
#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>

namespace sonclust {
namespace {

Index entry_count(Index rows, Index cols) {
  if (rows < 0 || cols < 0 || (cols > 0 && rows > std::numeric_limits<Index>::max() / cols)) {
    throw InputError(fmt::format("a matrix cannot have {} rows and {} columns", rows, cols));
  }
  return rows * cols;
}

}  // namespace

Matrix::Matrix(Index rows, Index cols)
    : rows_(rows), cols_(cols), values_(entry_count(rows, cols)) {}

Matrix::Matrix(Index rows, Index cols, std::vector<double> values)
    : rows_(rows), cols_(cols), values_(std::move(values)) {
  if (std::ssize(values_) != entry_count(rows, cols)) {
    throw InputError(
        fmt::format("{} values cannot fill {} rows and {} columns", values_.size(), rows, cols));
  }
}

Matrix::Matrix(std::initializer_list<std::initializer_list<double>> rows) {
  for (const auto& entries : rows) {
    if (rows_ == 0) cols_ = std::ssize(entries);
    if (std::ssize(entries) != cols_) {
      throw InputError(
          fmt::format("row {} has {} entries, but row 0 has {}", rows_, entries.size(), cols_));
    }
    values_.insert(values_.end(), entries);
    ++rows_;
  }
}

}  // namespace sonclust
