#include "sonclust/api/moments.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sonclust::detail {
namespace {

constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// A weighted sample of one column.
struct Sample {
  Index count = 0;
  long double weight = 0;
  long double mean = 0;
  long double squares = 0;  ///< About the mean.

  /// Returns the sum of squares that lies between the two.
  long double absorb(const Sample& other) {
    if (other.count == 0) return 0;
    const long double step = other.mean - mean;
    const long double share = other.weight / (weight + other.weight);
    const long double between = step * step * weight * share;
    count += other.count;
    weight += other.weight;
    mean += share * step;
    squares += other.squares + between;
    return between;
  }

  double average() const { return count > 0 ? static_cast<double>(mean) : kUndefined; }
  double deviation() const {
    if (count < 2) return kUndefined;
    return static_cast<double>(std::sqrt(squares / weight * count / (count - 1)));
  }
};

/// The sums are taken about each column's first value, so that a constant is its own mean.
void measure(const Matrix& values, std::span<const Index> rows, std::span<const double> weights,
             std::span<Sample> samples) {
  // A block of rows stays in the cache while each column's sums stay in registers.
  constexpr std::size_t kRowsInBlock = 64;
  std::ranges::fill(samples, Sample{});
  for (; !rows.empty(); rows = rows.subspan(std::min(rows.size(), kRowsInBlock))) {
    const std::span<const Index> block = rows.first(std::min(rows.size(), kRowsInBlock));
    for (Index c = 0; c < values.cols(); ++c) {
      Sample part;
      long double origin = 0;
      long double sum = 0;
      for (const Index row : block) {
        if (std::isnan(values(row, c))) continue;
        if (part.count++ == 0) origin = values(row, c);
        part.weight += weights[row];
        sum += weights[row] * (values(row, c) - origin);
      }
      if (part.count == 0) continue;
      part.mean = origin + sum / part.weight;
      for (const Index row : block) {
        if (std::isnan(values(row, c))) continue;
        const long double offset = values(row, c) - part.mean;
        part.squares += weights[row] * offset * offset;
      }
      samples[c].absorb(part);
    }
  }
}

}  // namespace

double share_of(long double part, long double whole) {
  return whole > 0 ? static_cast<double>(std::clamp(part / whole, 0.0L, 1.0L)) : 0;
}

Variation analyse_variance(const Matrix& values, const Membership& members) {
  const Index columns = values.cols();
  Variation found;
  Moments& moments = found.moments;
  moments.means = moments.spreads = Matrix(members.clusters(), columns);
  found.between.resize(columns);
  std::vector<Sample> overall(columns);
  std::vector<Sample> samples(columns);
  for (int k = 0; k < members.clusters(); ++k) {
    measure(values, members.rows[k], members.weights, samples);
    for (Index c = 0; c < columns; ++c) {
      moments.means(k, c) = samples[c].average();
      moments.spreads(k, c) = samples[c].deviation();
      found.between[c] += overall[c].absorb(samples[c]);
    }
  }
  for (Index c = 0; c < columns; ++c) {
    moments.overall_means.push_back(overall[c].average());
    moments.overall_spreads.push_back(overall[c].deviation());
    moments.explained.push_back(share_of(found.between[c], overall[c].squares));
    found.total.push_back(overall[c].squares);
  }
  return found;
}

}  // namespace sonclust::detail
