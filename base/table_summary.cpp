#include "base/table_summary.hpp"

namespace sonclust::detail {

std::vector<Range> feature_ranges(const Matrix& data) {
  std::vector<Range> ranges;
  for (const double value : data.row(0)) ranges.push_back({value, value});
  for (Index i = 1; i < data.rows(); ++i) {
    for (Index c = 0; c < data.cols(); ++c) {
      ranges[c] = {std::min(ranges[c].low, data(i, c)), std::max(ranges[c].high, data(i, c))};
    }
  }
  return ranges;
}

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

Matrix means_by_label(const Matrix& data, std::span<const int> labels, int count,
                      std::span<const double> weights) {
  Matrix means(count, data.cols());
  std::vector<long double> totals(count);
  for (Index i = 0; i < data.rows(); ++i) {
    const double weight = weights.empty() ? 1 : weights[i];
    const auto share = static_cast<double>(weight / (totals[labels[i]] += weight));
    // A running mean cannot overflow, and gives back a value on which all rows agree.
    const std::span<double> mean = means.row(labels[i]);
    for (Index k = 0; k < data.cols(); ++k) mean[k] += share * data(i, k) - share * mean[k];
  }
  return means;
}

Matrix select_rows(const Matrix& data, std::span<const int> rows) {
  Matrix chosen(std::ssize(rows), data.cols());
  for (Index k = 0; k < chosen.rows(); ++k)
    std::ranges::copy(data.row(rows[k]), chosen.row(k).begin());
  return chosen;
}

std::uint64_t hash_row(std::span<const double> row) {
  std::uint64_t hash = 0;
  for (const double value : row) hash = mix(hash, value);
  return hash ^ hash >> 32;
}

}  // namespace sonclust::detail
