#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "sonclust/path/likely_counts.hpp"
#include "sonclust/stages/forecast.hpp"

// Four kinds of evidence for a level; see likely_counts.hpp.
namespace sonclust::detail {

/// The forecast's tree, whose leaves are the points of a graph.
struct ForecastTree {
  std::vector<Fusion> fusions;
  std::vector<double> rows;  ///< In each point; or its weight, if sizes go by that.
  int min_size = 1;          ///< The user's least size of a cluster.

  /// The least size that counts at a level whose smallest cluster has this many rows. Half of that
  /// allows for the errors of the forecast.
  int size_to_count(double smallest) const {
    return static_cast<int>(
        std::clamp<double>((smallest + 1) / 2, min_size, std::numeric_limits<int>::max()));
  }
};

/// Disjoint sets that can also list their members, for replaying a tree.
class MemberSets {
 public:
  explicit MemberSets(int points) : sets_(points), next_(singletons(points).labels) {}

  int find(int p) { return sets_.find(p); }
  /// Joins two different sets, and returns the member that stands for their union.
  int unite(int p, int q) {
    sets_.unite(p, q);
    std::swap(next_[p], next_[q]);
    return sets_.find(p);
  }
  template <class Visit>
  void for_each_member(int first, const Visit& visit) const {
    int p = first;
    do {
      visit(p);
      p = next_[p];
    } while (p != first);
  }

 private:
  DisjointSets sets_;
  std::vector<int> next_;  // The members of a set form a ring.
};

/// The share of the points that the clusters of a level must hold.
constexpr double kLeastCover = 0.7;

/// For few dimensions: scores each cluster by the valley in the density around it, or by how long
/// it lasts. `edges` and `weights` are the searched graph's.
std::vector<LikelyCount> judge_by_valleys(const ForecastTree& tree, const AutoGraph& graph,
                                          const Graph& edges, std::span<const double> weights,
                                          Workers& workers);

/// For many dimensions, and for a user's graph: scores each cluster by its conductance, the share
/// of its links that leave it. The coordinates have a row for each point, and at most 128 columns.
std::vector<LikelyCount> judge_by_leaks(const ForecastTree& tree, std::span<const Edge> links,
                                        const Matrix& coordinates, Workers& workers);

/// Neither sees groups with fewer points than a neighbourhood. This returns the level of such
/// *islands*, if wide gaps part them and they hold many of the rows. A pile of equal rows is one.
std::optional<LikelyCount> count_islands(const ForecastTree& tree, const AutoGraph& graph);

/// For a chain or a grid: scores each border by the fall in the sum of squares that it brings, in
/// units of the noise, against what noise alone could bring.
std::vector<LikelyCount> judge_by_changes(const Model& model, const Sizing& sizing,
                                          Workers& workers);

}  // namespace sonclust::detail
