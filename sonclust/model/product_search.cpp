#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "sonclust/model/neighbors.hpp"
#include "sonclust/model/rough_points.hpp"

namespace sonclust::detail {
namespace {

/// With more features than this a box is never far enough to be passed over.
constexpr Index kMostFeaturesForBoxes = 100;
constexpr Index kTilesBetweenCheckpoints = 256;

/// Fills the lists of the points of one tile.
class TileSearch {
 public:
  TileSearch(const PointSet& points, const RoughPoints& rough, Index tile, NeighborLists& lists)
      : points_(points), rough_(rough), tile_(tile), first_(tile * kPointsInTile), lists_(lists) {
    for (; count_ < kPointsInTile && rough.point(first_ + count_) >= 0; ++count_) tighten(count_);
  }

  void visit(Index other) {
    std::array<float, kPointsInTile> gaps{};
    if (rough_.features() <= kMostFeaturesForBoxes) {
      distances_to_box(rough_.tile(tile_), rough_.features(), rough_.low(other), rough_.high(other),
                       gaps);
    }
    std::array<int, kPointsInTile + 1> near;
    int found = 0;
    for (int lane = 0; lane < count_; ++lane) {
      near[found] = lane;
      found += gaps[lane] <= limits_[lane].of_box ? 1 : 0;
    }
    for (int start = 0; start < found; start += kQueriesAtOnce) {
      compare(std::span(near).subspan(start, std::min(kQueriesAtOnce, found - start)), other);
    }
  }

 private:
  void tighten(int lane) {
    const double reach = lists_.of(rough_.point(first_ + lane)).back().squared_distance;
    limits_[lane] = rough_.limits(first_ + lane, reach);
  }

  void compare(std::span<const int> lanes, Index other) {
    std::array<const float*, kQueriesAtOnce> queries;
    std::array<float, kQueriesAtOnce> limits;
    for (std::size_t q = 0; q < queries.size(); ++q) {
      const int lane = lanes[std::min(q, lanes.size() - 1)];
      queries[q] = rough_.row(first_ + lane);
      limits[q] = limits_[lane].of_points;
    }
    std::array<std::uint64_t, kQueriesAtOnce> marks;
    mark_near_points(rough_.tile(other), rough_.offsets(other), rough_.features(), queries, limits,
                     marks);
    for (std::size_t q = 0; q < lanes.size(); ++q) {
      if (marks[q] != 0) measure(lanes[q], other, marks[q]);
    }
  }

  void measure(int lane, Index other, std::uint64_t marks) {
    const int p = rough_.point(first_ + lane);
    for (; marks != 0; marks &= marks - 1) {
      const int q = rough_.point(other * kPointsInTile + std::countr_zero(marks));
      if (q != p) offer(lists_.of(p), {points_.squared_distance(p, q), q, points_.rows[q]});
    }
    tighten(lane);
  }

  const PointSet& points_;
  const RoughPoints& rough_;
  Index tile_;
  Index first_;
  NeighborLists& lists_;
  int count_ = 0;
  std::array<RoughPoints::Limits, kPointsInTile> limits_;
};

}  // namespace

void search_by_products(const PointSet& points, NeighborLists& lists, Workers& workers) {
  const RoughPoints rough(points.coordinates, workers);
  const Index tiles = rough.tiles();
  workers.run(tiles, [&](Index tile) {
    TileSearch search(points, rough, tile, lists);
    // Tiles that are near in the order come first: they are near in space, and tighten the limits.
    for (Index step = 0; step < tiles; ++step) {
      if (step % kTilesBetweenCheckpoints == 0) workers.checkpoint();
      search.visit((tile + (step % 2 == 0 ? step / 2 : tiles - 1 - step / 2)) % tiles);
    }
  });
}

}  // namespace sonclust::detail
