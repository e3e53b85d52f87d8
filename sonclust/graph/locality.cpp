#include "sonclust/graph/locality.hpp"

#include <algorithm>
#include <numeric>

#include "base/large_vector.hpp"

namespace sonclust::detail {
namespace {

struct Link {
  int neighbour;
  Index edge;
};

/// Each node's edges, in both directions.
class Adjacency {
 public:
  explicit Adjacency(const Graph& graph)
      : starts_(graph.nodes + 2, 0), links_(large_vector<Link>(2 * graph.edges())) {
    for (Index e = 0; e < graph.edges(); ++e) {
      ++starts_[graph.from[e] + 2];
      ++starts_[graph.to[e] + 2];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (Index e = 0; e < graph.edges(); ++e) {
      links_[starts_[graph.from[e] + 1]++] = {graph.to[e], e};
      links_[starts_[graph.to[e] + 1]++] = {graph.from[e], e};
    }
  }

  std::span<const Link> operator[](int node) const {
    return std::span(links_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }

 private:
  std::vector<Index> starts_;
  std::vector<Link> links_;
};

}  // namespace

Renumbering renumber_for_locality(const Graph& graph) {
  const Adjacency adjacency(graph);
  Renumbering result{
      {graph.nodes, {}, {}}, std::vector<int>(graph.nodes, -1), large_vector<Index>(graph.edges())};
  result.graph.from.reserve(graph.edges());
  result.graph.to.reserve(graph.edges());
  std::vector<int> queue;
  const auto number = [&](int old) {
    if (result.node_of[old] < 0) {
      result.node_of[old] = static_cast<int>(queue.size());
      queue.push_back(old);
    }
    return result.node_of[old];
  };
  std::vector<Link> onward;
  for (int node = 0, seed = 0; node < graph.nodes; ++node) {
    while (node == std::ssize(queue)) number(seed++);
    onward.clear();
    for (const Link& link : adjacency[queue[node]]) {
      if (number(link.neighbour) > node) onward.push_back({number(link.neighbour), link.edge});
    }
    std::ranges::sort(onward, {}, &Link::neighbour);
    for (const Link& link : onward) {
      result.edge_of[link.edge] = result.graph.edges();
      result.graph.add_edge(node, link.neighbour);
    }
  }
  return result;
}

}  // namespace sonclust::detail
