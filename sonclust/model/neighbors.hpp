#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include <sonclust/model.hpp>

#include "base/workers.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {

struct Neighbor {
  double squared_distance = std::numeric_limits<double>::infinity();
  int point = -1;
  int row = std::numeric_limits<int>::max();

  /// Nearer, or as near and in a lower row.
  bool precedes(const Neighbor& other) const {
    if (squared_distance == other.squared_distance) [[unlikely]]
      return row < other.row;
    return squared_distance < other.squared_distance;
  }

  friend bool operator==(const Neighbor&, const Neighbor&) = default;
};

/// For each point, its `count` nearest others, nearest first.
class NeighborLists {
 public:
  NeighborLists(int points, int count)
      : count_(count), entries_(static_cast<Index>(points) * count) {}

  int count() const { return count_; }
  std::span<Neighbor> of(Index p) { return std::span(entries_).subspan(p * count_, count_); }
  std::span<const Neighbor> of(Index p) const {
    return std::span(entries_).subspan(p * count_, count_);
  }

  /// Whether q is among the first `within` neighbours of p. A user's list may skip a nearer point,
  /// so no distance can tell.
  bool names(int p, int q, int within) const {
    return std::ranges::count(of(p).first(within), q, &Neighbor::point) > 0;
  }
  bool names(int p, int q) const { return names(p, q, count_); }

  /// The list up to its first *gap*, where the distance leaps. What follows a gap belongs to
  /// another group, and is listed only because the point's own group is small.
  std::span<const Neighbor> before_gap(Index p) const;

  friend bool operator==(const NeighborLists&, const NeighborLists&) = default;

 private:
  int count_;
  std::vector<Neighbor> entries_;
};

/// Puts the candidate in its place in the list, if it precedes the last entry.
inline void offer(std::span<Neighbor> list, const Neighbor& candidate) {
  if (!candidate.precedes(list.back())) return;
  Index place = std::ssize(list) - 1;
  for (; place > 0 && candidate.precedes(list[place - 1]); --place) list[place] = list[place - 1];
  list[place] = candidate;
}

/// Exact, by whichever search below promises to be faster: they give the same lists. A count beyond
/// the number of other points means all of them.
NeighborLists nearest_neighbors(const PointSet& points, int count, Workers& workers);

/// Fills empty lists from a k-d tree, unless a few trial searches measure more than `budget`
/// distances on average; then it leaves them empty and returns false.
bool search_by_tree(const PointSet& points, double budget, NeighborLists& lists, Workers& workers);

/// Fills empty lists by bounding all distances in single precision, and measuring the few that
/// count.
void search_by_products(const PointSet& points, NeighborLists& lists, Workers& workers);

/// Each pair of points of which either lists the other, once, with its squared distance as weight.
/// The pairs come by rising i, and i lists j.
std::vector<Edge> neighbor_pairs(const PointSet& points, const NeighborLists& lists);

}  // namespace sonclust::detail
