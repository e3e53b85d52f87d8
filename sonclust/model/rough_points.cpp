#include "sonclust/model/rough_points.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "base/table_summary.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kSampled = 63;  // Points, for a median or the widest axis.
constexpr double kFarthest = 0x1p45;
constexpr double kNearest = 0x1p-45;  // Smaller coordinates become 0, so that nothing underflows.
constexpr float kInfinity = std::numeric_limits<float>::infinity();

template <class Value>
double sampled_median(Index count, const Value& value) {
  std::vector<double> sample(std::min(count, kSampled));
  for (Index k = 0; k < std::ssize(sample); ++k) sample[k] = value(k * count / std::ssize(sample));
  return median_of(std::move(sample));
}

Index widest_axis(std::span<const int> points, const std::vector<float>& rows, Index features) {
  std::vector<float> spreads(features, 0);
  const auto sampled = [&](Index k) {
    return &rows[points[k * std::ssize(points) / kSampled] * features];
  };
  for (Index k = 0; k < kSampled; ++k) {
    const float* one = sampled(k);
    const float* other = sampled((k + kSampled / 2) % kSampled);
    for (Index c = 0; c < features; ++c) spreads[c] += std::abs(one[c] - other[c]);
  }
  return std::ranges::max_element(spreads) - spreads.begin();
}

/// Orders the points as the leaves of a k-d tree, each of which is a tile.
void order_by_halving(std::span<int> points, const std::vector<float>& rows, Index features) {
  if (std::ssize(points) <= kPointsInTile) return;
  const Index axis = widest_axis(points, rows, features);
  const Index half = (std::ssize(points) / kPointsInTile + 1) / 2 * kPointsInTile;
  std::ranges::nth_element(points, points.begin() + half, {},
                           [&](int p) { return rows[p * features + axis]; });
  order_by_halving(points.first(half), rows, features);
  order_by_halving(points.subspan(half), rows, features);
}

}  // namespace

// Rounding the points, their squares and the kernels' sums each errs by at most a few roundings for
// each feature, relative to |a|^2 + |b|^2; the slack covers those.
RoughPoints::RoughPoints(const Matrix& points, Workers& workers)
    : features_(points.cols()),
      slack_(2 * static_cast<double>(features_ + 8) * std::numeric_limits<float>::epsilon()),
      order_(points.rows()) {
  std::vector<double> centre(features_);
  for (Index c = 0; c < features_; ++c) {
    centre[c] = sampled_median(points.rows(), [&](Index p) { return points(p, c); });
  }
  const double typical = sampled_median(points.rows(), [&](Index p) {
    return squared_distance(points.row(p).data(), centre.data(), features_);
  });
  if (typical > 0) scale_ = std::ldexp(1.0, -std::ilogb(std::sqrt(typical)));

  std::vector<float> unordered(points.values().size());
  for_each_block(workers, points.rows(), kPointsInTile, [&](Index first, Index end) {
    for (Index p = first; p < end; ++p) {
      for (Index c = 0; c < features_; ++c) {
        const double value = std::clamp((points(p, c) - centre[c]) * scale_, -kFarthest, kFarthest);
        unordered[p * features_ + c] = std::abs(value) < kNearest ? 0 : static_cast<float>(value);
      }
    }
  });
  std::iota(order_.begin(), order_.end(), 0);
  order_by_halving(order_, unordered, features_);

  const Index count = (points.rows() + kPointsInTile - 1) / kPointsInTile;
  rows_.resize(count * kPointsInTile * features_);
  tiles_.resize(rows_.size());
  squares_.resize(count * kPointsInTile);
  offsets_.resize(squares_.size(), kInfinity);
  boxes_.resize(2 * count * features_);
  workers.run(count, [&](Index t) { fill_tile(t, unordered); });
}

void RoughPoints::fill_tile(Index t, const std::vector<float>& unordered) {
  float* least = &boxes_[2 * t * features_];
  float* most = least + features_;
  std::fill_n(least, features_, kInfinity);
  std::fill_n(most, features_, -kInfinity);
  for (Index lane = 0, place = t * kPointsInTile; lane < kPointsInTile && point(place) >= 0;
       ++lane, ++place) {
    for (Index c = 0; c < features_; ++c) {
      const float value = unordered[point(place) * features_ + c];
      rows_[place * features_ + c] = tiles_[(t * features_ + c) * kPointsInTile + lane] = value;
      squares_[place] += static_cast<double>(value) * value;
      least[c] = std::min(least[c], value);
      most[c] = std::max(most[c], value);
    }
    offsets_[place] = static_cast<float>((1 - slack_) * squares_[place] / 2);
  }
}

// A point within the distance has |b|^2 <= 2 |a|^2 + 2 distance^2, which bounds the rounding of the
// box's corners by what is known here.
RoughPoints::Limits RoughPoints::limits(Index place, double squared_distance) const {
  const double flushed = 4 * kNearest * std::sqrt(static_cast<double>(features_));
  const double reach =
      std::pow(std::sqrt(squared_distance) * scale_ + flushed, 2) * (1 + 4 * slack_);
  const auto to_float = [](double limit) {
    return limit < std::numeric_limits<float>::max() ? static_cast<float>(limit) : kInfinity;
  };
  return {to_float(reach + 3 * slack_ * squares_[place]),
          to_float((reach - (1 - slack_) * squares_[place]) / 2)};
}

}  // namespace sonclust::detail
