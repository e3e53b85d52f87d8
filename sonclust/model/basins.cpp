#include "sonclust/model/basins.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sonclust/graph/vectors.hpp"
#include "sonclust/kernels/float_rows.hpp"

namespace sonclust::detail {
namespace {

/// The distribution of a walk over all points would be too long to keep, so it is summed over the
/// points of each colour. That sketch keeps its inner products, to about 1 / sqrt(kColours).
constexpr int kColours = 128;
constexpr int kSteps = 6;
/// A point climbs only to this share of its neighbours, those whose walks are most like its own.
/// With more, basins swallow small classes; with fewer, the graph among them is noisier.
constexpr double kShareToClimb = 1.0 / 3;
/// A row this far from its neighbour, such as one with a huge cell, would drag a whole basin away.
constexpr double kTooFarToClimb = 100;
constexpr Index kPointsInTask = 256;

std::vector<int> sorted_by(std::span<const double> keys) {
  std::vector<int> order = singletons(static_cast<int>(keys.size())).labels;
  std::ranges::stable_sort(order, {}, [&](int p) { return keys[p]; });
  return order;
}

/// For each point, the share of each colour among the ends of its walks, less the share in all.
FloatRows spread_colours(const NeighborLists& lists, const Matrix& axes, Workers& workers) {
  const auto points = static_cast<int>(axes.rows());
  std::vector<double> position(points);
  for (int p = 0; p < points; ++p) position[p] = axes(p, 0);
  const Lists<int> moves(points, [&](const auto& add) {
    for (int p = 0; p < points; ++p) {
      add(p, p);
      for (const Neighbor& neighbor : lists.before_gap(p)) {
        add(p, neighbor.point);
        add(neighbor.point, p);
      }
    }
  });
  const int colours = std::min(kColours, points);
  FloatRows mixes(points, colours);
  for (int dealt = 0; const int p : sorted_by(position)) {
    std::ranges::fill(mixes.row(p), -1 / static_cast<float>(colours));
    mixes.row(p)[dealt++ % colours] += 1;
  }
  FloatRows next(points, colours);
  for (int step = 0; step < kSteps; ++step) {
    for_each_block(workers, points, kPointsInTask, [&](Index first, Index end) {
      for (Index p = first; p < end; ++p) average_rows(mixes, moves[p], next.row(p));
    });
    std::swap(mixes, next);
  }
  return mixes;
}

double inner_product(std::span<const float> a, std::span<const float> b) {
  return sum_over(std::ssize(a), [&](Index c) { return static_cast<double>(a[c]) * b[c]; });
}

}  // namespace

Basins find_basins(const NeighborLists& lists, const Matrix& axes, Workers& workers) {
  const FloatRows mixes = spread_colours(lists, axes, workers);
  const auto points = static_cast<int>(axes.rows());
  Basins basins{std::vector<double>(points), std::vector<int>(points, -1), {}, {}, {}};
  std::vector<double> lengths(points);
  for (int p = 0; p < points; ++p) {
    const double squared = inner_product(mixes.row(p), mixes.row(p));
    lengths[p] = std::sqrt(squared) + std::numeric_limits<float>::min();
    basins.heights[p] = squared + 1.0 / points;
  }
  const auto height = [&](int p) { return std::pair(basins.heights[p], p); };
  const auto choices = std::max<std::size_t>(2, std::lround(kShareToClimb * lists.count()));
  for_each_block(workers, points, kPointsInTask, [&](Index first, Index end) {
    std::vector<std::pair<double, int>> by_angle;
    for (auto p = static_cast<int>(first); p < end; ++p) {
      by_angle.clear();
      for (const auto& [squared, q, row] : lists.before_gap(p)) {
        by_angle.emplace_back(-inner_product(mixes.row(p), mixes.row(q)) / lengths[q], q);
      }
      std::ranges::sort(by_angle);
      by_angle.resize(std::min(choices, by_angle.size()));
      const auto higher = std::ranges::find_if(
          by_angle, [&](const auto& choice) { return height(choice.second) > height(p); });
      if (higher == by_angle.end()) continue;
      const double squared =
          squared_distance(axes.row(p).data(), axes.row(higher->second).data(), axes.cols());
      if (squared < kTooFarToClimb * kTooFarToClimb) basins.uphill[p] = higher->second;
    }
  });

  basins.order = sorted_by(basins.heights);
  basins.partition.labels.resize(points);
  for (int rank = points - 1; rank >= 0; --rank) {
    const int p = basins.order[rank];
    const int above = basins.uphill[p];
    basins.partition.labels[p] = above < 0 ? basins.partition.count++ : basins.partition[above];
    if (above < 0) basins.peaks.push_back(p);
  }
  return basins;
}

}  // namespace sonclust::detail
