#include "solver/general/elimination.hpp"

#include <algorithm>
#include <limits>
#include <new>
#include <numeric>
#include <optional>
#include <utility>

#include "solver/general/ordering.hpp"

namespace sonclust::detail::general {
namespace {

constexpr std::size_t kTallPanel = 32;
constexpr Index kFewNeighbours = 24;
constexpr double kMostFillOfNormalEquations = 100;  // For each entry of the matrix.

using Graph = Lists<int>;  // Each node's neighbours, in rising order.
using NodeSet = std::vector<char>;

Graph graph_of(const SparseColumns& lower, int order) {
  return {order, [&](const auto& add) {
            lower.for_each([&](int i, int j, double) { add(i, j), add(j, i); });
          }};
}

bool touches(const Graph& graph, int node, const NodeSet& set) {
  return std::any_of(graph[node].begin(), graph[node].end(), [&](int other) { return set[other]; });
}

/// Nodes whose pivots owe nothing to regularisation, and which a minimum-degree ordering would take
/// early as well: those with few neighbours, or with fewer than their neighbours have. A pivot of
/// the objective stays as it is, where that of a cone may run to 0, so those are preferred.
NodeSet cheap_nodes(const Graph& graph, const NewtonMatrix& matrix) {
  NodeSet chosen(graph.keys());
  const auto consider = [&](int node) {
    const Index degree = std::ssize(graph[node]);
    Index around = 0;
    if (degree > kFewNeighbours) {
      for (const int other : graph[node]) around += std::ssize(graph[other]);
    }
    const bool cheap = degree <= kFewNeighbours || degree * degree <= around;
    if (cheap && !touches(graph, node, chosen)) chosen[node] = 1;
  };
  const Layout& layout = matrix.layout();
  for_each_node(layout.linear, [&](int node) {
    if (graph[node].size() <= 1 && node >= layout.variables) consider(node);
  });
  for_each_node(layout.free, [&](int node) {
    if (matrix.is_curved(node) && (graph[node].empty() || graph[node].front() >= layout.variables))
      consider(node);
  });
  for_each_node(layout.cones, consider);
  for_each_node(layout.linear, consider);
  return chosen;
}

/// All nodes of one sign, unless two of them are neighbours.
std::optional<NodeSet> whole_side(const Graph& graph, std::span<const double> signs, double sign) {
  NodeSet chosen(graph.keys());
  for (int node = 0; node < graph.keys(); ++node) {
    if (signs[node] != sign) continue;
    if (touches(graph, node, chosen)) return std::nullopt;
    chosen[node] = 1;
  }
  return chosen;
}

/// Widens the last panel by a node with these neighbours, if that stores few more zeros.
bool join_panel(Elimination& plan, std::span<const int> neighbours, std::size_t first_height) {
  Panel& panel = plan.panels.back();
  const std::span<const int> rows = plan.rows_of(panel);
  if (panel.members.size == kWidestPanel) return false;
  if (!std::ranges::equal(rows, neighbours)) {
    if (first_height < kTallPanel || 4 * neighbours.size() < 3 * first_height) return false;
    std::vector<int> both;
    std::ranges::set_union(rows, neighbours, std::back_inserter(both));
    if (both.size() > first_height + first_height / 8) return false;
    plan.panel_rows.resize(panel.first_row);
    plan.panel_rows.insert(plan.panel_rows.end(), both.begin(), both.end());
    panel.height = static_cast<int>(both.size());
  }
  ++panel.members.size;
  return true;
}

/// The panels' rows are left as nodes, and the complement in the order of its nodes.
Elimination form_panels(const Graph& graph, std::span<const double> signs, const NodeSet& chosen) {
  Elimination plan;
  plan.order.reserve(graph.keys());
  plan.panels.reserve(std::count(chosen.begin(), chosen.end(), 1));
  std::size_t first_height = 0;
  for (int node = 0; node < graph.keys(); ++node) {
    if (!chosen[node]) continue;
    const bool same_sign = !plan.order.empty() && signs[plan.order.back()] == signs[node];
    if (!same_sign || !join_panel(plan, graph[node], first_height)) {
      first_height = graph[node].size();
      plan.panels.push_back({{static_cast<int>(plan.order.size()), 1},
                             std::ssize(plan.panel_rows),
                             static_cast<int>(first_height)});
      plan.panel_rows.insert(plan.panel_rows.end(), graph[node].begin(), graph[node].end());
    }
    plan.order.push_back(node);
  }
  for (int node = 0; node < graph.keys(); ++node) {
    if (!chosen[node]) plan.order.push_back(node);
  }
  return plan;
}

/// A bound on the entries that the panels put into the complement.
double fill_bound(const Elimination& plan) {
  double sum = 0;
  for (const Panel& panel : plan.panels) sum += 0.5 * panel.height * panel.height;
  const auto order = static_cast<double>(std::ssize(plan.order) - plan.in_panels());
  return std::min(sum, order * order / 2);
}

/// The normal equations of whichever side makes them sparser, unless they are far too dense.
std::optional<Elimination> normal_equations(const Graph& graph, std::span<const double> signs) {
  std::optional<Elimination> best;
  double most_fill = kMostFillOfNormalEquations * static_cast<double>(graph.items());
  for (const double sign : {1.0, -1.0}) {
    const std::optional<NodeSet> side = whole_side(graph, signs, sign);
    if (!side) continue;
    Elimination plan = form_panels(graph, signs, *side);
    if (fill_bound(plan) > most_fill) continue;
    most_fill = fill_bound(plan);
    best = std::move(plan);
  }
  return best;
}

/// The complement's graph, with its nodes numbered from 0.
PackedGraph complement_of(const Graph& graph, const Elimination& plan) {
  const std::span<const int> kept = std::span(plan.order).subspan(plan.in_panels());
  const int order = static_cast<int>(kept.size());
  std::vector<int> number(graph.keys(), order);
  for (int j = 0; j < order; ++j) number[kept[j]] = j;
  const Lists<int> touching(order, [&](const auto& add) {
    for (int index = 0; index < std::ssize(plan.panels); ++index) {
      if (plan.panels[index].height < 2) continue;
      for (const int node : plan.rows_of(plan.panels[index])) add(number[node], index);
    }
  });
  PackedGraph packed;
  packed.starts.reserve(order + 1);
  std::vector<int> last_seen_from(order + 1, -1);
  std::vector<int> found(order + 1);
  for (int j = 0; j < order; ++j) {
    int degree = 0;
    last_seen_from[j] = last_seen_from[order] = j;
    const auto add = [&](std::span<const int> nodes) {
      int count = degree;
      for (const int node : nodes) {
        const int i = found[count] = number[node];
        count += std::exchange(last_seen_from[i], j) != j ? 1 : 0;
      }
      degree = count;
    };
    add(graph[kept[j]]);
    for (const int index : touching[j]) {
      if (degree < order - 1) add(plan.rows_of(plan.panels[index]));
    }
    if (packed.neighbours.size() > std::numeric_limits<int>::max() / 2) throw std::bad_alloc();
    packed.neighbours.insert(packed.neighbours.end(), found.begin(), found.begin() + degree);
    packed.end_node();
  }
  return packed;
}

void order_complement(const Graph& graph, Elimination& plan) {
  const auto first = plan.order.begin() + plan.in_panels();
  if (first != plan.order.end()) {
    std::vector<int> nodes = fill_reducing_order(complement_of(graph, plan));
    for (int& node : nodes) node = first[node];
    std::copy(nodes.begin(), nodes.end(), first);
  }
  plan.position.resize(plan.order.size());
  for (int k = 0; k < std::ssize(plan.order); ++k) plan.position[plan.order[k]] = k;
  for (int& row : plan.panel_rows) row = plan.position[row];
  for (const Panel& panel : plan.panels) {
    const auto rows = plan.panel_rows.begin() + panel.first_row;
    std::sort(rows, rows + panel.height);
  }
}

}  // namespace

Elimination plan_elimination(const NewtonMatrix& matrix, NewtonForm form) {
  const Graph graph = graph_of(matrix.lower(), matrix.order());
  std::optional<Elimination> plan;
  if (form == NewtonForm::positive_definite) plan = normal_equations(graph, matrix.signs());
  if (!plan) {
    const bool at_once = form == NewtonForm::quasi_definite;
    plan = form_panels(graph, matrix.signs(),
                       at_once ? NodeSet(graph.keys()) : cheap_nodes(graph, matrix));
  }
  order_complement(graph, *plan);
  return *std::move(plan);
}

Elimination plan_without_panels(const SparseColumns& lower, int order) {
  Elimination plan;
  plan.order.resize(order);
  std::iota(plan.order.begin(), plan.order.end(), 0);
  plan.position = plan.order;
  const bool is_full = 2 * lower.entries() == Index{order} * (order - 1);
  if (!is_full) order_complement(graph_of(lower, order), plan);
  return plan;
}

}  // namespace sonclust::detail::general
