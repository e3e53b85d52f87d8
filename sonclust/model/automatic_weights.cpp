#include "sonclust/model/automatic_weights.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/workers.hpp"
#include "sonclust/model/bridges.hpp"

namespace sonclust::detail {
namespace {

constexpr double kOneSidedFactor = 0.01;
constexpr int kHopsToPeak = 4;
constexpr double kUphillAffinity = 0.2;
constexpr double kWeakestAffinity = 1e-6;
constexpr double kBridgeAffinity = 1e-8;

/// Each task that counts shared neighbours needs a mark for every point.
constexpr Index kMostCountingTasks = 8;

template <class Function>
auto for_all_points(Index count, Workers& workers, const Function& function) {
  std::vector<decltype(function(count))> values(count);
  for_each_block(workers, count, 1024, [&](Index first, Index end) {
    for (Index p = first; p < end; ++p) values[p] = function(p);
  });
  return values;
}

/// The logarithm of a point's spacing, which is the mean distance to its neighbours.
double log_spacing(std::span<const Neighbor> list) {
  double sum = std::numeric_limits<double>::min();
  for (const Neighbor& neighbor : list) sum += std::sqrt(neighbor.squared_distance);
  return std::log(sum / static_cast<double>(list.size()));
}

/// For each point, the least smoothed spacing within a few hops over its own: 1 on a peak of the
/// density, and small in a valley. Being local, it treats a sparse cluster like a dense one.
std::vector<double> elevations(const NeighborLists& lists, std::span<const double> log_spacings,
                               Workers& workers) {
  const Index count = std::ssize(log_spacings);
  const std::vector<double> smoothed = for_all_points(count, workers, [&](Index p) {
    double sum = log_spacings[p];
    for (const Neighbor& neighbor : lists.of(p)) sum += log_spacings[neighbor.point];
    return sum / (lists.count() + 1);
  });
  std::vector<double> peaks = smoothed;
  for (int hop = 0; hop < kHopsToPeak; ++hop) {
    peaks = for_all_points(count, workers, [&](Index p) {
      double least = peaks[p];
      for (const Neighbor& neighbor : lists.of(p)) least = std::min(least, peaks[neighbor.point]);
      return least;
    });
  }
  return for_all_points(count, workers, [&](Index p) { return std::exp(peaks[p] - smoothed[p]); });
}

/// The nearest neighbour with a smaller spacing, or -1.
int uphill_neighbor(const NeighborLists& lists, std::span<const double> log_spacings, Index p) {
  for (const Neighbor& neighbor : lists.of(p)) {
    if (log_spacings[neighbor.point] < log_spacings[p]) return neighbor.point;
  }
  return -1;
}

/// Weighs each pair by the cube of the Jaccard index of its ends' neighbourhoods, each of which
/// includes the point itself, and less if only one end lists the other.
void weigh_by_overlap(std::span<Edge> pairs, const NeighborLists& lists, std::span<int> marks) {
  int marked = -1;
  for (Edge& pair : pairs) {
    if (pair.i != marked) {
      marked = marks[pair.i] = pair.i;
      for (const Neighbor& neighbor : lists.of(pair.i)) marks[neighbor.point] = marked;
    }
    int shared = 1;  // i lists j.
    bool mutual = false;
    for (const Neighbor& neighbor : lists.of(pair.j)) {
      shared += marks[neighbor.point] == marked ? 1 : 0;
      mutual |= neighbor.point == marked;
    }
    const double jaccard = shared / (2.0 * (lists.count() + 1) - shared);
    pair.weight = jaccard * jaccard * jaccard * (mutual ? 1 : kOneSidedFactor);
  }
}

}  // namespace

std::vector<Edge> automatic_affinities(const PointSet& points, const NeighborLists& lists,
                                       Workers& workers) {
  std::vector<Edge> pairs = neighbor_pairs(points, lists);
  if (pairs.empty()) return pairs;
  const Index count = points.size();
  const std::vector<double> log_spacings =
      for_all_points(count, workers, [&](Index p) { return log_spacing(lists.of(p)); });
  const std::vector<double> elevation = elevations(lists, log_spacings, workers);
  const std::vector<int> uphill = for_all_points(
      count, workers, [&](Index p) { return uphill_neighbor(lists, log_spacings, p); });

  const Index tasks = std::min<Index>(workers.threads(), kMostCountingTasks);
  const Index block = std::ssize(pairs) / tasks + 1;
  std::vector<int> marks(tasks * count, -1);
  for_each_block(workers, std::ssize(pairs), block, [&](Index first, Index end) {
    const std::span<Edge> part = std::span(pairs).subspan(first, end - first);
    weigh_by_overlap(part, lists, std::span(marks).subspan(first / block * count, count));
    for (auto& [i, j, weight] : part) {
      const double least = uphill[i] == j || uphill[j] == i ? kUphillAffinity : kWeakestAffinity;
      weight = std::max(weight * elevation[i] * elevation[j], least);
    }
  });
  for (const Edge& bridge : find_bridges(points, lists, pairs, workers)) {
    pairs.push_back({bridge.i, bridge.j, kBridgeAffinity});
  }
  return pairs;
}

}  // namespace sonclust::detail
