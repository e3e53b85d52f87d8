#pragma once

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

#include "sonclust/graph/disjoint_sets.hpp"

#include "base/lists.hpp"

namespace sonclust::detail {

/// Edges with from < to, none repeated, in rising order of `from` and then of `to`.
struct Graph {
  int nodes = 0;
  std::vector<int> from;
  std::vector<int> to;

  Index edges() const { return std::ssize(from); }
  void add_edge(int i, int j) {
    from.push_back(i);
    to.push_back(j);
  }
};

/// A label in 0..count-1 for each node.
struct Partition {
  std::vector<int> labels;
  int count = 0;

  int operator[](Index node) const { return labels[node]; }
  friend bool operator==(const Partition&, const Partition&) = default;
};

/// The connected components of the edges e for which joins(e), numbered by first appearance.
template <class Predicate>
Partition components(const Graph& graph, const Predicate& joins) {
  DisjointSets sets(graph.nodes);
  for (Index e = 0; e < graph.edges(); ++e) {
    if (joins(e)) sets.unite(graph.from[e], graph.to[e]);
  }
  Partition partition;
  partition.count = sets.number(partition.labels);
  return partition;
}

Partition components(const Graph& graph);

inline bool is_inner(const Graph& graph, const Partition& partition, Index e) {
  return partition[graph.from[e]] == partition[graph.to[e]];
}

/// The graph with one more node, the last, and after its own edges one from each node to that.
/// A diagonal added to a Laplacian is the conductance of those. The edges are no longer in order.
Graph with_earth(Graph graph);

Partition singletons(int nodes);

/// The partition that any integer labels describe, numbered by first appearance.
Partition renumbered(std::span<const int> labels);
/// The same, faster, for labels that are below the count but need not all be used.
Partition renumbered(Partition partition);

/// The labels that `coarse`, a partition of the parts of `fine`, gives to the nodes.
Partition compose(const Partition& fine, const Partition& coarse);

/// For each part, the number of its nodes.
std::vector<int> sizes_of(const Partition& partition);

/// Deals the parts in order into batches, each of which is closed once it has `size` nodes. A node
/// that is alone in its part gets the label -1.
Partition in_batches(const Partition& parts, int size);

/// For each part, its first node.
std::vector<int> first_members(const Partition& partition);

/// Whether each part of `fine` lies within one part of `coarse`.
bool refines(std::span<const int> fine, std::span<const int> coarse);

/// The items 0..keys.size()-1 in groups of equal key, in rising order. Negative keys are left out.
struct Groups : Lists<Index> {
  Groups(std::span<const int> keys, int count);
};

/// The parts of a partition as graphs of their own. A node with a negative label is in none.
class Subgraphs {
 public:
  /// The graph must outlive it.
  Subgraphs(const Graph& graph, const Partition& partition);

  /// These two give the numbers in the whole, in the order of the part's own.
  std::span<const Index> nodes(int part) const { return nodes_[part]; }
  std::span<const Index> edges(int part) const { return edges_[part]; }
  Graph graph(int part) const;

 private:
  const Graph& whole_;
  Groups nodes_;
  Groups edges_;
  std::vector<int> place_;  // Of each node within its part.
};

}  // namespace sonclust::detail
