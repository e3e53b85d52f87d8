#include "report/row_tree.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/api/links.hpp"
#include "sonclust/model/edge_list.hpp"
#include "sonclust/stages/forecast.hpp"

namespace sonclust::detail {
namespace {

/// From this many branches down the forecast takes smaller steps. A picture shows no more.
constexpr int kFewBranches = 200;

class TreeBuilder {
 public:
  explicit TreeBuilder(int rows) : sets_(rows), tops_(singletons(rows).labels), lowest_(tops_) {
    tree_.nodes.resize(rows);
  }

  /// The branch with the lowest row comes first, so a signal keeps its order.
  void join(int row, int other, bool joins_clusters, bool is_linked) {
    int one = sets_.find(row);
    int two = sets_.find(other);
    if (!sets_.unite(one, two)) return;
    if (lowest_[two] < lowest_[one]) std::swap(one, two);
    const int rows = tree_.nodes[tops_[one]].rows + tree_.nodes[tops_[two]].rows;
    tree_.nodes.push_back({0, rows, tops_[one], tops_[two], joins_clusters, is_linked});
    tops_[sets_.find(one)] = static_cast<int>(tree_.nodes.size()) - 1;
    lowest_[sets_.find(one)] = lowest_[one];
  }

  RowTree finish() {
    std::vector<RowTree::Node>& nodes = tree_.nodes;
    tree_.order.resize(tops_.size());
    for (auto k = static_cast<int>(nodes.size()) - 1; k >= 0; --k) {
      if (nodes[k].left < 0) {
        tree_.order[nodes[k].first] = k;
      } else {
        nodes[nodes[k].left].first = nodes[k].first;
        nodes[nodes[k].right].first = nodes[k].first + nodes[nodes[k].left].rows;
      }
    }
    return std::move(tree_);
  }

 private:
  DisjointSets sets_;
  std::vector<int> tops_;    // For each set, its node.
  std::vector<int> lowest_;  // For each set, its lowest row.
  RowTree tree_;
};

/// With only the links for which keeps(link).
template <class Keeps>
Sketch sketch_with(const Model& model, std::span<const Edge> links, const Keeps& keeps) {
  const std::span<const double> points = model.points.values();
  Sketch sketch{static_cast<int>(model.points.cols()),
                {static_cast<int>(model.points.rows()), {}, {}},
                {points.begin(), points.end()},
                model.weights,
                {}};
  for (const Edge& link : links) {
    if (!keeps(link)) continue;
    sketch.graph.add_edge(link.i, link.j);
    // Merged rows coincide, so any weight fuses them at once.
    sketch.edge_weights.push_back(link.weight > 0 ? link.weight : 1);
  }
  return sketch;
}

}  // namespace

RowTree make_row_tree(const Model& model, const Clustering& clustering, int threads) {
  Workers workers(threads);
  const auto rows = static_cast<int>(model.points.rows());
  const std::vector<Edge> links = sorted_edges(neighbour_links(model, threads), rows, workers);
  const Partition clusters{clustering.labels, clustering.clusters};
  const std::vector<int> firsts = first_members(clusters);
  const auto is_inner = [&](const Edge& link) { return clusters[link.i] == clusters[link.j]; };
  TreeBuilder builder(rows);

  for (const Fusion& fusion :
       forecast_tree(sketch_with(model, links, is_inner), kFewBranches, workers)) {
    builder.join(fusion.i, fusion.j, /*joins_clusters=*/false, /*is_linked=*/true);
  }
  for (int row = 0; row < rows; ++row) {
    builder.join(firsts[clusters[row]], row, /*joins_clusters=*/false, /*is_linked=*/false);
  }

  const Sketch outer = sketch_with(model, links, std::not_fn(is_inner));
  for (const Fusion& fusion : forecast_tree(
           contract(outer, clusters, quotient(outer.graph, clusters)), kFewBranches, workers)) {
    builder.join(firsts[fusion.i], firsts[fusion.j], /*joins_clusters=*/true, /*is_linked=*/true);
  }
  for (const int first : firsts)
    builder.join(0, first, /*joins_clusters=*/true, /*is_linked=*/false);
  return builder.finish();
}

}  // namespace sonclust::detail
