#include "sonclust/graph/strong_edges.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace sonclust::detail {
namespace {

/// The binary exponent of each strength, counted down from the largest. Grouping by it replaces a
/// sort, and leaves each group in the order of memory.
std::vector<int> octaves_of(std::span<const double> strengths) {
  std::vector<int> octaves(strengths.size());
  std::ranges::transform(strengths, octaves.begin(), [](double strength) {
    return static_cast<int>(std::bit_cast<std::uint64_t>(strength) >> 52);
  });
  const int top = std::ranges::max(octaves);
  for (int& octave : octaves) octave = top - octave;
  return octaves;
}

/// Takes leaves off a tree until only the root is left.
std::vector<Branch> peel(const Graph& graph, std::span<const Index> edges, int root) {
  std::vector<int> degree(graph.nodes, 0);
  std::vector<Index> edge_sum(graph.nodes, 0);  // At a leaf, this is the number of its edge.
  for (const Index e : edges) {
    for (const int end : {graph.from[e], graph.to[e]}) {
      ++degree[end];
      edge_sum[end] += e;
    }
  }
  std::vector<Branch> tree;
  tree.reserve(edges.size());
  for (int start = 0; start < graph.nodes; ++start) {
    for (int leaf = start; leaf != root && degree[leaf] == 1;) {
      const Index e = edge_sum[leaf];
      const int parent = graph.from[e] + graph.to[e] - leaf;
      tree.push_back({leaf, parent, e});
      --degree[leaf];
      --degree[parent];
      edge_sum[parent] -= e;
      leaf = parent;
    }
  }
  return tree;
}

}  // namespace

// Kruskal's method, with a second copy of its sets that lags behind by the given octaves.
StrongEdges find_strong_edges(const Graph& graph, std::span<const double> strengths, int octaves,
                              int root) {
  const std::vector<int> octave_of = octaves_of(strengths);
  const int count = std::ranges::max(octave_of) + 1;
  const Groups by_octave(octave_of, count);
  DisjointSets joined(graph.nodes);
  DisjointSets joined_strongly(graph.nodes);
  std::vector<Index> tree;
  std::vector<char> is_strong(graph.edges(), 0);
  std::size_t lagging = 0;
  for (int octave = 0; octave < count; ++octave) {
    for (; lagging < tree.size() && octave_of[tree[lagging]] <= octave - octaves; ++lagging) {
      joined_strongly.unite(graph.from[tree[lagging]], graph.to[tree[lagging]]);
    }
    if (std::ssize(tree) == graph.nodes - 1 && lagging == tree.size()) break;
    for (const Index e : by_octave[octave]) {
      if (joined_strongly.find(graph.from[e]) == joined_strongly.find(graph.to[e])) continue;
      is_strong[e] = 1;
      if (joined.unite(graph.from[e], graph.to[e])) tree.push_back(e);
    }
  }
  StrongEdges strong{peel(graph, tree, root), {}};
  for (Index e = 0; e < graph.edges(); ++e) {
    if (is_strong[e] != 0) strong.edges.push_back(e);
  }
  return strong;
}

}  // namespace sonclust::detail
