#include "solver/general/ordering.hpp"

#include <amd.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "base/memory.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kNone = -1;
constexpr int kLargestLeaf = 200;  // Of the dissection, in nodes.
// Dissection takes about as long, for each edge, as a few factorisations with so many products.
constexpr double kWorthDissecting = 1000;
constexpr double kBytesPerFactorEntry = 16;
constexpr double kEntriesThatFit = 1e5;  // Anywhere, so the system need not be asked.

struct Order {
  std::vector<int> nodes;
  double entries = 0;  // Of the factor.
  double products = 0;
};

Order minimum_degree_order(const PackedGraph& graph) {
  const int order = graph.nodes();
  const int used = graph.starts.back();
  Order found{std::vector<int>(order)};
  if (used == Index{order} * (order - 1)) {
    std::iota(found.nodes.begin(), found.nodes.end(), 0);
    found.entries = used / 2.0;
    return found;
  }
  std::vector<int> neighbours(used + used / 4 + 2 * order);  // AMD works in the spare room.
  std::ranges::copy(graph.neighbours, neighbours.begin());
  std::vector<int> work(8 * found.nodes.size());
  const auto part = [&](Index k) { return work.data() + k * order; };
  for (int node = 0; node < order; ++node) {
    part(0)[node] = graph.starts[node];
    part(1)[node] = graph.starts[node + 1] - graph.starts[node];
  }
  std::array<double, AMD_INFO> info{};
  amd_2(order, part(0), neighbours.data(), part(1), static_cast<int>(neighbours.size()), used,
        part(2), part(3), found.nodes.data(), part(4), part(5), part(6), part(7), nullptr,
        info.data());
  found.entries = info[AMD_LNZ];
  found.products = info[AMD_NMULTSUBS_LDL];
  return found;
}

/// Appends the names of the nodes: those of one part, then of the other, then of the separator.
void dissect(const PackedGraph& graph, const std::vector<int>& names, std::vector<int>& order) {
  std::vector<Part> parts;
  if (graph.nodes() > kLargestLeaf) parts = find_separator(graph);
  if (std::ranges::count(parts, kLeft) == 0 || std::ranges::count(parts, kRight) == 0) {
    for (const int node : minimum_degree_order(graph).nodes) order.push_back(names[node]);
    return;
  }
  std::array<std::vector<int>, 3> members;
  std::vector<int> numbers(graph.nodes());
  for (int node = 0; node < graph.nodes(); ++node) {
    numbers[node] = static_cast<int>(members[parts[node]].size());
    members[parts[node]].push_back(names[node]);
  }
  for (const Part side : {kLeft, kRight}) {
    PackedGraph half;
    for (int node = 0; node < graph.nodes(); ++node) {
      if (parts[node] != side) continue;
      for (const int other : graph[node]) {
        if (parts[other] == side) half.neighbours.push_back(numbers[other]);
      }
      half.end_node();
    }
    dissect(half, members[side], order);
  }
  order.insert(order.end(), members[kSeparator].begin(), members[kSeparator].end());
}

/// The same factor, with each subtree's nodes next to each other.
std::vector<int> in_postorder(const std::vector<int>& nodes, const Tree& tree) {
  const int count = static_cast<int>(nodes.size());
  const auto above = [&](int k) { return tree.parents[k] == kNone ? count : tree.parents[k]; };
  std::vector<int> sizes(count + 1, 1);
  for (int k = 0; k < count; ++k) sizes[above(k)] += sizes[k];
  std::vector<int> ends(count + 1, count);  // Of the places still free for each node's children.
  std::vector<int> result(count);
  for (int k = count - 1; k >= 0; --k) {
    result[ends[k] = ends[above(k)] - 1] = nodes[k];
    ends[above(k)] -= sizes[k];
  }
  return result;
}

Order dissection_order(const PackedGraph& graph) {
  std::vector<int> numbers(graph.nodes());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::vector<int> nodes;
  dissect(graph, numbers, nodes);
  for (int k = 0; k < graph.nodes(); ++k) numbers[nodes[k]] = k;
  const Lists<int> seeds(graph.nodes(), [&](const auto& add) {
    for (int row = 0; row < graph.nodes(); ++row) {
      for (const int other : graph[nodes[row]]) {
        if (numbers[other] < row) add(row, numbers[other]);
      }
    }
  });
  const Tree tree = elimination_tree(seeds, 0);
  Order found{in_postorder(nodes, tree)};
  for (const double height : tree.heights) {
    found.entries += height - 1;
    found.products += height * (height - 1) / 2;
  }
  return found;
}

}  // namespace

Tree elimination_tree(const Lists<int>& seeds, int first) {
  Tree tree{std::vector(seeds.keys(), kNone), std::vector(seeds.keys(), 1)};
  std::vector<int> last_row(seeds.keys());
  for (int row = first; row < seeds.keys(); ++row) {
    last_row[row] = row;
    for (int column : seeds[row]) {
      for (; last_row[column] != row; column = tree.parents[column]) {
        if (tree.parents[column] == kNone) tree.parents[column] = row;
        ++tree.heights[column];
        last_row[column] = row;
      }
    }
  }
  return tree;
}

std::vector<int> fill_reducing_order(const PackedGraph& graph) {
  Order best = minimum_degree_order(graph);
  // Counting the other factor takes as long as it has entries, so it must have a chance to fit.
  if (best.products > kWorthDissecting * graph.starts.back() && best.entries < memory_limit() / 4) {
    if (Order other = dissection_order(graph); other.products < best.products)
      best = std::move(other);
  }
  if (best.entries > kEntriesThatFit) {
    require_memory(kBytesPerFactorEntry * best.entries, "the factor of this program",
                   "look for a sparser way to state it");
  }
  return std::move(best.nodes);
}

}  // namespace sonclust::detail::general
