#include <algorithm>
#include <numeric>

#include "sonclust/path/judges.hpp"

namespace sonclust::detail {
namespace {

/// Fewer rows than this lie close together by chance too often.
constexpr int kLeastRowsOfIsland = 3;

/// Whether the point lies half-way between two of its neighbours.
bool is_midpoint(const AutoGraph& graph, int p) {
  constexpr double kRounding = 1e-6;
  const std::span<const Neighbor> list = graph.lists.of(p);
  // Only then is the distance between the two twice that to each, by the parallelogram law.
  for (std::size_t a = 0; a < list.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const double sum = 2 * (list[a].squared_distance + list[b].squared_distance);
      if (graph.points.squared_distance(list[a].point, list[b].point) > (1 - kRounding) * sum) {
        return true;
      }
    }
  }
  return false;
}

/// Rounding a measurement makes piles too, but those lie on a lattice. A few piles of like size are
/// taken for groups even so.
bool are_piles_from_rounding(const ForecastTree& tree, const AutoGraph& graph) {
  const auto [least, most] = std::ranges::minmax(tree.rows);
  if (graph.points.size() <= auto_neighbors(static_cast<int>(graph.point_of_row.size())) &&
      most <= kLeastRowsOfIsland * least) {
    return false;
  }
  int balance = 0;
  for (int p = 0; p < graph.points.size(); ++p) {
    if (tree.rows[p] >= kLeastRowsOfIsland) balance += is_midpoint(graph, p) ? 1 : -1;
  }
  return balance > 0;
}

}  // namespace

std::optional<LikelyCount> count_islands(const ForecastTree& tree, const AutoGraph& graph) {
  const bool counts_piles = !are_piles_from_rounding(tree, graph);
  DisjointSets sets(graph.points.size());
  for (int p = 0; p < graph.points.size(); ++p) {
    // The nearest rows to one in a pile are its copies, and a gap follows them.
    if (counts_piles && tree.rows[p] >= kLeastRowsOfIsland) continue;
    for (const Neighbor& neighbor : graph.lists.before_gap(p)) sets.unite(p, neighbor.point);
  }
  std::vector<int> group_of;
  const int groups = sets.number(group_of);
  std::vector<int> points(groups);
  std::vector<double> rows(groups);
  for (int p = 0; p < graph.points.size(); ++p) {
    ++points[group_of[p]];
    rows[group_of[p]] += tree.rows[p];
  }

  const double all_rows = std::accumulate(rows.begin(), rows.end(), 0.0);
  std::vector<double> sizes;
  double in_groups = 0;
  double on_islands = 0;
  for (int group = 0; group < groups; ++group) {
    if (rows[group] < std::max(kLeastRowsOfIsland, tree.min_size)) continue;
    sizes.push_back(rows[group]);
    in_groups += rows[group] / all_rows;
    if (points[group] <= graph.lists.count()) on_islands += rows[group] / all_rows;
  }
  if (sizes.size() < 2 || in_groups < kLeastCover || on_islands < 1 - kLeastCover) return {};
  return LikelyCount{static_cast<int>(sizes.size()), tree.size_to_count(std::ranges::min(sizes))};
}

}  // namespace sonclust::detail
