#pragma once

#include <span>
#include <vector>

#include <sonclust/matrix.hpp>

#include "sonclust/graph/disjoint_sets.hpp"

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

Partition singletons(int nodes);

/// The partition that any integer labels describe, numbered by first appearance.
Partition renumbered(std::span<const int> labels);
/// The same, faster, for labels that are below the count but need not all be used.
Partition renumbered(Partition partition);

/// The labels that `coarse`, a partition of the parts of `fine`, gives to the nodes.
Partition compose(const Partition& fine, const Partition& coarse);

/// Whether each part of `fine` lies within one part of `coarse`.
bool refines(std::span<const int> fine, std::span<const int> coarse);

/// The items 0..keys.size()-1 in groups of equal key, in rising order. Negative keys are left out.
class Groups {
 public:
  Groups(std::span<const int> keys, int count);

  std::span<const Index> operator[](Index key) const {
    return std::span(items_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
  }

 private:
  std::vector<Index> starts_;
  std::vector<Index> items_;
};

}  // namespace sonclust::detail
