#include <algorithm>
#include <cstddef>

#include <nanoflann.hpp>

#include "base/workers.hpp"
#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {
namespace {

constexpr int kLeafSize = 16;
constexpr int kTrials = 32;
constexpr int kAnyFeatures = -1;

// The next three types have the members that nanoflann calls, under its names.

template <int Features>
struct Source {
  const double* coordinates;
  Index count;
  Index columns;
  Index* tally = nullptr;  ///< If set, counts the distances measured.

  Index features() const { return Features == kAnyFeatures ? columns : Features; }
  const double* point(Index p) const { return coordinates + p * features(); }
  std::size_t kdtree_get_point_count() const { return count; }
  double kdtree_get_pt(Index p, Index c) const { return point(p)[c]; }
  bool kdtree_get_bbox(auto& /*box*/) const { return false; }
};

template <int Features>
struct Metric {
  using ElementType = double;
  using DistanceType = double;

  explicit Metric(const Source<Features>& points) : source(points) {}
  double evalMetric(const double* query, Index p, std::size_t /*features*/) const {
    if (Features == kAnyFeatures && source.tally != nullptr) ++*source.tally;
    return squared_distance(query, source.point(p), source.features());
  }
  double accum_dist(double a, double b, std::size_t /*feature*/) const { return (a - b) * (a - b); }

  const Source<Features>& source;
};

/// Keeps the list of one point in order as the tree offers candidates.
struct Collector {
  using IndexType = int;
  using DistanceType = double;

  /// A little beyond the last entry, since the tree drops ties, and its running bound on the
  /// distance to a cell is rounded.
  double worstDist() const {
    return list.back().squared_distance * (1 + 1e-9) + std::numeric_limits<double>::min();
  }
  bool addPoint(double squared, int p) {
    if (p != query) offer(list, {squared, p, rows[p]});
    return true;
  }
  bool full() const { return true; }
  std::size_t size() const { return list.size(); }
  bool empty() const { return list.empty(); }
  void sort() const {}

  std::span<Neighbor> list;
  const int* rows;
  Index query;
};

template <int Features>
bool search(const PointSet& points, double budget, NeighborLists& lists, Workers& workers) {
  Source<Features> source{points.coordinates.values().data(), points.size(),
                          points.coordinates.cols()};
  const nanoflann::KDTreeSingleIndexAdaptor<Metric<Features>, Source<Features>, Features, unsigned>
      tree(static_cast<int>(source.features()), source, {kLeafSize});
  const auto fill = [&](std::span<Neighbor> list, Index p) {
    Collector collector{list, points.rows.data(), p};
    tree.findNeighbors(collector, source.point(p), {});
  };
  if constexpr (Features == kAnyFeatures) {
    NeighborLists trials(kTrials, lists.count());
    Index measured = 0;
    source.tally = &measured;
    for (Index k = 0; k < kTrials; ++k) fill(trials.of(k), k * points.size() / kTrials);
    source.tally = nullptr;
    if (static_cast<double>(measured) > budget * kTrials) return false;
  }
  for_each_block(workers, points.size(), 256, [&](Index first, Index end) {
    for (Index p = first; p < end; ++p) fill(lists.of(p), p);
  });
  return true;
}

}  // namespace

bool search_by_tree(const PointSet& points, double budget, NeighborLists& lists, Workers& workers) {
  switch (points.coordinates.cols()) {
    case 2:
      return search<2>(points, budget, lists, workers);
    case 3:
      return search<3>(points, budget, lists, workers);
    default:
      return search<kAnyFeatures>(points, budget, lists, workers);
  }
}

}  // namespace sonclust::detail
