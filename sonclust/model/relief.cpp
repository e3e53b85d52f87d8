#include "sonclust/model/relief.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sonclust::detail {
namespace {

constexpr int kHopsToPeak = 4;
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

double spacing(std::span<const Neighbor> list) {
  double sum = std::numeric_limits<double>::min();
  for (const Neighbor& neighbor : list) sum += std::sqrt(neighbor.squared_distance);
  return sum / static_cast<double>(list.size());
}

std::vector<double> elevations(const NeighborLists& lists, const std::vector<double>& log_spacings,
                               Workers& workers) {
  const Index count = std::ssize(log_spacings);
  std::vector<double> peaks = log_spacings;
  for (int hop = 0; hop < kHopsToPeak; ++hop) {
    peaks = for_all_points(count, workers, [&](Index p) {
      double least = peaks[p];
      for (const Neighbor& neighbor : lists.of(p)) least = std::min(least, peaks[neighbor.point]);
      return least;
    });
  }
  return for_all_points(count, workers,
                        [&](Index p) { return std::exp(peaks[p] - log_spacings[p]); });
}

int uphill_neighbor(const NeighborLists& lists, std::span<const double> log_spacings, Index p) {
  for (const Neighbor& neighbor : lists.of(p)) {
    if (log_spacings[neighbor.point] < log_spacings[p]) return neighbor.point;
  }
  return -1;
}

void count_shared(std::span<const Edge> pairs, const NeighborLists& lists, std::span<int> marks,
                  std::span<Overlap> found) {
  int marked = -1;
  for (Index e = 0; e < std::ssize(pairs); ++e) {
    const Edge& pair = pairs[e];
    if (pair.i != marked) {
      marked = marks[pair.i] = pair.i;
      for (const Neighbor& neighbor : lists.of(pair.i)) marks[neighbor.point] = marked;
    }
    int shared = 1;  // i lists j.
    bool is_mutual = false;
    for (const Neighbor& neighbor : lists.of(pair.j)) {
      shared += marks[neighbor.point] == marked ? 1 : 0;
      is_mutual |= neighbor.point == marked;
    }
    found[e] = {shared / (2.0 * (lists.count() + 1) - shared), is_mutual};
  }
}

}  // namespace

std::vector<double> smoothed(const NeighborLists& lists, std::span<const double> values,
                             Workers& workers) {
  return for_all_points(std::ssize(values), workers, [&](Index p) {
    double sum = values[p];
    for (const Neighbor& neighbor : lists.of(p)) sum += values[neighbor.point];
    return sum / (lists.count() + 1);
  });
}

Relief survey(const NeighborLists& lists, int points, Workers& workers) {
  Relief relief;
  relief.spacings = for_all_points(points, workers, [&](Index p) { return spacing(lists.of(p)); });
  const std::vector<double> rough =
      for_all_points(points, workers, [&](Index p) { return std::log(relief.spacings[p]); });
  relief.log_spacings = smoothed(lists, rough, workers);
  relief.elevations = elevations(lists, relief.log_spacings, workers);
  // The rough spacings have many small peaks, so no long climb ties two clusters together.
  relief.uphill =
      for_all_points(points, workers, [&](Index p) { return uphill_neighbor(lists, rough, p); });
  return relief;
}

std::vector<Overlap> overlaps(std::span<const Edge> pairs, const NeighborLists& lists, int points,
                              Workers& workers) {
  const Index tasks = std::min<Index>(workers.threads(), kMostCountingTasks);
  const Index block = std::ssize(pairs) / tasks + 1;
  std::vector<int> marks(tasks * points, -1);
  std::vector<Overlap> found(pairs.size());
  for_each_block(workers, std::ssize(pairs), block, [&](Index first, Index end) {
    count_shared(pairs.subspan(first, end - first), lists,
                 std::span(marks).subspan(first / block * points, points),
                 std::span(found).subspan(first));
  });
  return found;
}

}  // namespace sonclust::detail
