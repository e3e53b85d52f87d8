#include "sonclust/model/features.hpp"

#include <cmath>

namespace sonclust::detail {
namespace {

template <class Function>
void for_each_entry(Matrix& data, const Function& function) {
  for (Index i = 0; i < data.rows(); ++i) {
    for (Index c = 0; c < data.cols(); ++c) function(data(i, c), c);
  }
}

}  // namespace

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

void standardize(Matrix& data) {
  const std::vector<Range> ranges = feature_ranges(data);
  const auto rows = static_cast<double>(data.rows());
  // An exact scaling into [-2, 2] keeps the sums in range.
  for_each_entry(data, [&](double& value, Index c) {
    value = ranges[c].constant() ? 0 : std::ldexp(value, -std::ilogb(ranges[c].magnitude()));
  });
  // Far from the origin, the rounding of the mean can match the spread; a second pass removes it.
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<double> sums(data.cols());
    for_each_entry(data, [&](double value, Index c) { sums[c] += value; });
    for_each_entry(data, [&](double& value, Index c) { value -= sums[c] / rows; });
  }
  std::vector<double> deviations(data.cols());
  for_each_entry(data, [&](double value, Index c) { deviations[c] += value * value; });
  for (double& deviation : deviations) deviation = deviation > 0 ? std::sqrt(deviation / rows) : 1;
  for_each_entry(data, [&](double& value, Index c) { value /= deviations[c]; });
}

}  // namespace sonclust::detail
