#include "sonclust/path/grouping.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <set>
#include <tuple>
#include <utility>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/model/neighbors.hpp"
#include "sonclust/stages/forecast.hpp"

namespace sonclust::detail {
namespace {

/// The groups so far, each under the number of one of its clusters.
class Merger {
 public:
  Merger(Sketch sketch, std::vector<double> sizes)
      : sketch_(std::move(sketch)),
        sizes_(std::move(sizes)),
        sets_(sketch_.graph.nodes),
        ties_(sketch_.graph.nodes),
        count_(sketch_.graph.nodes) {}

  /// Makes neighbours of the groups at the ends of the edges that `is_open`.
  template <class Predicate>
  void tie_edges(const Predicate& is_open) {
    const Graph& graph = sketch_.graph;
    for (auto& ties : ties_) ties.clear();
    for (Index e = 0; e < graph.edges(); ++e) {
      if (is_open(graph.from[e], graph.to[e])) {
        tie(sets_.find(graph.from[e]), sets_.find(graph.to[e]), sketch_.edge_weights[e]);
      }
    }
  }

  void tie_near_means(Workers& workers) {
    constexpr int kNeighbors = 5;
    Matrix means(sketch_.graph.nodes, sketch_.dimension);
    std::ranges::copy(sketch_.positions, means.values().begin());
    std::vector<int> live;
    for (int a = 0; a < sketch_.graph.nodes; ++a) {
      if (sets_.find(a) == a) live.push_back(a);
    }
    const PointSet points = make_point_set(means, live);
    for (const auto& [p, q, squared] :
         neighbor_pairs(points, nearest_neighbors(points, kNeighbors, workers))) {
      tie(points.rows[p], points.rows[q], 0);
    }
  }

  void absorb_strays(int wanted) {
    std::set<std::pair<double, int>> strays;
    for (int a = 0; a < sketch_.graph.nodes; ++a) {
      if (sizes_[a] < 1) strays.emplace(sizes_[a], a);
    }
    while (count_ > wanted && !strays.empty()) {
      const int a = strays.extract(strays.begin()).value().second;
      if (ties_[a].empty()) continue;
      const int b = std::ranges::max_element(ties_[a], {}, &Ties::value_type::second)->first;
      strays.erase({sizes_[b], b});
      if (const int both = merge(a, b); sizes_[both] < 1) strays.emplace(sizes_[both], both);
    }
  }

  void merge_by_ward(int wanted, Workers& workers) {
    using Offer = std::tuple<double, int, int>;
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
    const auto offer_around = [&](int a) {
      for (const auto& [b, weight] : ties_[a]) offers.emplace(cost(a, b), a, b);
    };
    for (int a = 0; a < sketch_.graph.nodes; ++a) offer_around(a);
    while (count_ > wanted && !offers.empty()) {
      const auto [offered, a, b] = offers.top();
      offers.pop();
      // An offer is out of date once either group has grown.
      if (!ties_[a].contains(b) || cost(a, b) != offered) continue;
      workers.checkpoint();
      offer_around(merge(a, b));
    }
  }

  int count() const { return count_; }
  Partition partition() {
    Partition groups;
    groups.count = sets_.number(groups.labels);
    return groups;
  }

 private:
  using Ties = std::map<int, double>;  // The edge weight to each neighbour.

  double* mean(Index a) { return &sketch_.positions[a * sketch_.dimension]; }

  double cost(int a, int b) {
    return squared_distance(mean(a), mean(b), sketch_.dimension) /
           (1 / sketch_.weights[a] + 1 / sketch_.weights[b]);
  }

  void tie(int a, int b, double weight) {
    if (a != b) ties_[b][a] = ties_[a][b] += weight;
  }

  int merge(int a, int b) {
    sets_.unite(a, b);
    if (sets_.find(a) != a) std::swap(a, b);
    const double share = sketch_.weights[b] / (sketch_.weights[a] += sketch_.weights[b]);
    for (int k = 0; k < sketch_.dimension; ++k) mean(a)[k] += share * (mean(b)[k] - mean(a)[k]);
    sizes_[a] += sizes_[b];
    for (const auto& [other, weight] : std::exchange(ties_[b], {})) {
      ties_[other].erase(b);
      tie(a, other, weight);
    }
    --count_;
    return a;
  }

  Sketch sketch_;
  std::vector<double> sizes_;
  DisjointSets sets_;
  std::vector<Ties> ties_;
  int count_;
};

}  // namespace

Partition group_clusters(const Problem& problem, const LevelsToGroup& levels, int count,
                         Workers& workers) {
  if (levels.fine.count <= count) return levels.fine;
  Merger groups(sketch_of(contract(problem, levels.fine).problem), levels.sizes);
  const auto any = [](int /*a*/, int /*b*/) { return true; };
  groups.tie_edges(any);
  groups.absorb_strays(count);
  const std::vector<int> nodes = first_members(levels.fine);
  groups.tie_edges(
      [&](int a, int b) { return levels.coarse[nodes[a]] == levels.coarse[nodes[b]]; });
  groups.merge_by_ward(count, workers);
  groups.tie_edges(any);
  groups.merge_by_ward(count, workers);
  while (groups.count() > count) {
    groups.tie_near_means(workers);
    groups.merge_by_ward(count, workers);
  }
  return compose(levels.fine, groups.partition());
}

}  // namespace sonclust::detail
