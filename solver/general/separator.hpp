#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace sonclust::detail::general {

/// Every node's neighbours, one list after another.
struct PackedGraph {
  std::vector<int> starts = {0};
  std::vector<int> neighbours;

  int nodes() const { return static_cast<int>(starts.size()) - 1; }
  std::span<const int> operator[](int node) const {
    return {neighbours.data() + starts[node], neighbours.data() + starts[node + 1]};
  }
  void end_node() { starts.push_back(static_cast<int>(neighbours.size())); }
};

enum Part : std::uint8_t { kLeft, kRight, kSeparator };

/// Splits a graph into two parts of similar size with no edge between them, and a small separator.
/// It is the multilevel method of Karypis and Kumar: the graph is coarsened by merging neighbours,
/// the coarsest one is split, and the separator is improved at each level on the way back.
std::vector<Part> find_separator(const PackedGraph& graph);

}  // namespace sonclust::detail::general
