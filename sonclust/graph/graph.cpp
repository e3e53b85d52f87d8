#include "sonclust/graph/graph.hpp"

#include <numeric>
#include <unordered_map>
#include <utility>

#include "base/large_vector.hpp"

namespace sonclust::detail {
namespace {

/// The part that each edge lies inside, or -1.
std::vector<int> parts_of_edges(const Graph& graph, const Partition& partition) {
  std::vector<int> parts = large_vector<int>(graph.edges());
  for (Index e = 0; e < graph.edges(); ++e) {
    parts[e] = is_inner(graph, partition, e) ? partition[graph.from[e]] : -1;
  }
  return parts;
}

}  // namespace

Partition components(const Graph& graph) {
  return components(graph, [](Index) { return true; });
}

Graph with_earth(Graph graph) {
  for (int i = 0; i < graph.nodes; ++i) graph.add_edge(i, graph.nodes);
  ++graph.nodes;
  return graph;
}

Partition singletons(int nodes) {
  Partition partition{std::vector<int>(nodes), nodes};
  std::iota(partition.labels.begin(), partition.labels.end(), 0);
  return partition;
}

Partition renumbered(std::span<const int> labels) {
  Partition partition;
  partition.labels.reserve(labels.size());
  std::unordered_map<int, int> numbers;
  for (const int label : labels) {
    const auto [entry, fresh] = numbers.try_emplace(label, partition.count);
    if (fresh) ++partition.count;
    partition.labels.push_back(entry->second);
  }
  return partition;
}

Partition renumbered(Partition partition) {
  std::vector<int> numbers(partition.count, -1);
  partition.count = 0;
  for (int& label : partition.labels) {
    if (numbers[label] < 0) numbers[label] = partition.count++;
    label = numbers[label];
  }
  return partition;
}

Partition compose(const Partition& fine, const Partition& coarse) {
  Partition partition{fine.labels, coarse.count};
  for (int& label : partition.labels) label = coarse[label];
  return partition;
}

std::vector<int> sizes_of(const Partition& partition) {
  std::vector<int> sizes(partition.count);
  for (const int part : partition.labels) ++sizes[part];
  return sizes;
}

Partition in_batches(const Partition& parts, int size) {
  Partition batches{sizes_of(parts), 0};
  for (int filled = size; int& entry : batches.labels) {
    const int nodes = std::exchange(entry, -1);
    if (nodes == 1) continue;
    if (filled >= size) {
      filled = 0;
      ++batches.count;
    }
    filled += nodes;
    entry = batches.count - 1;
  }
  return compose(parts, batches);
}

std::vector<int> first_members(const Partition& partition) {
  std::vector<int> first(partition.count);
  for (int i = static_cast<int>(partition.labels.size()) - 1; i >= 0; --i) first[partition[i]] = i;
  return first;
}

bool refines(std::span<const int> fine, std::span<const int> coarse) {
  std::vector<int> container(fine.size(), -1);
  for (std::size_t i = 0; i < fine.size(); ++i) {
    int& known = container[fine[i]];
    if (known >= 0 && known != coarse[i]) return false;
    known = coarse[i];
  }
  return true;
}

Groups::Groups(std::span<const int> keys, int count)
    : Lists(count, [&](const auto& add) {
        for (Index item = 0; item < std::ssize(keys); ++item) {
          if (keys[item] >= 0) add(keys[item], item);
        }
      }) {}

Subgraphs::Subgraphs(const Graph& graph, const Partition& partition)
    : whole_(graph),
      nodes_(partition.labels, partition.count),
      edges_(parts_of_edges(graph, partition), partition.count),
      place_(graph.nodes) {
  for (int part = 0; part < partition.count; ++part) {
    for (int at = 0; const Index i : nodes_[part]) place_[i] = at++;
  }
}

Graph Subgraphs::graph(int part) const {
  Graph graph{static_cast<int>(nodes_[part].size()), {}, {}};
  graph.from.reserve(edges_[part].size());
  graph.to.reserve(edges_[part].size());
  for (const Index e : edges_[part]) graph.add_edge(place_[whole_.from[e]], place_[whole_.to[e]]);
  return graph;
}

}  // namespace sonclust::detail
