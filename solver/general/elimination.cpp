#include "solver/general/elimination.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace sonclust::detail::general {
namespace {

constexpr int kWidestPanel = 192;  // Keeps a panel in the cache while it is multiplied.
constexpr std::size_t kTallPanel = 32;
constexpr Index kFewNeighbours = 24;
// For each entry of the factor. Below this, the supernodal method's calls cost more than they save.
constexpr double kFlopsForSupernodes = 80;

/// Each node's neighbours, in rising order.
class Graph {
 public:
  explicit Graph(const NewtonMatrix& matrix) : starts_(matrix.order() + 1) {
    matrix.lower().for_each([&](int i, int j, double) { ++starts_[i + 1], ++starts_[j + 1]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    neighbours_.resize(starts_.back());
    std::vector<Index> next = starts_;
    matrix.lower().for_each([&](int i, int j, double) {
      neighbours_[next[i]++] = j;
      neighbours_[next[j]++] = i;
    });
  }

  int nodes() const { return static_cast<int>(starts_.size()) - 1; }
  Index entries() const { return starts_.back(); }
  Index degree(int node) const { return starts_[node + 1] - starts_[node]; }
  std::span<const int> operator[](int node) const {
    return std::span(neighbours_).subspan(starts_[node], degree(node));
  }

 private:
  std::vector<Index> starts_;
  std::vector<int> neighbours_;
};

using NodeSet = std::vector<char>;

bool touches(const Graph& graph, int node, const NodeSet& set) {
  return std::any_of(graph[node].begin(), graph[node].end(), [&](int other) { return set[other]; });
}

/// Nodes in cones, whose pivots owe nothing to regularisation, and which a minimum-degree ordering
/// would take early as well: those with few neighbours, or with fewer than their neighbours have.
NodeSet cheap_cone_nodes(const Graph& graph, const Layout& layout) {
  NodeSet chosen(graph.nodes());
  const auto consider = [&](int node) {
    Index around = 0;
    for (const int other : graph[node]) around += graph.degree(other);
    const Index degree = graph.degree(node);
    const bool cheap = degree <= kFewNeighbours || degree * degree <= around;
    if (cheap && !touches(graph, node, chosen)) chosen[node] = 1;
  };
  for_each_node(layout.cones, consider);
  for_each_node(layout.linear, consider);
  return chosen;
}

/// All nodes of one sign, unless two of them are neighbours.
std::optional<NodeSet> whole_side(const Graph& graph, std::span<const double> signs, double sign) {
  NodeSet chosen(graph.nodes());
  for (int node = 0; node < graph.nodes(); ++node) {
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

Elimination form_panels(const Graph& graph, std::span<const double> signs, const NodeSet& chosen) {
  Elimination plan;
  std::vector<int> position(graph.nodes());
  std::size_t first_height = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    if (!chosen[node]) {
      position[node] = static_cast<int>(plan.kept.size());
      plan.kept.push_back(node);
      continue;
    }
    const bool same_sign = !plan.eliminated.empty() && signs[plan.eliminated.back()] == signs[node];
    if (!same_sign || !join_panel(plan, graph[node], first_height)) {
      first_height = graph[node].size();
      plan.panels.push_back({{static_cast<int>(plan.eliminated.size()), 1},
                             std::ssize(plan.panel_rows),
                             static_cast<int>(first_height)});
      plan.panel_rows.insert(plan.panel_rows.end(), graph[node].begin(), graph[node].end());
    }
    plan.eliminated.push_back(node);
  }
  for (int& row : plan.panel_rows) row = position[row];
  plan.definite = std::all_of(plan.kept.begin(), plan.kept.end(),
                              [&](int node) { return signs[node] == signs[plan.kept.front()]; });
  return plan;
}

/// A bound on the entries that the panels put into the complement.
double fill_bound(const Elimination& plan) {
  double sum = 0;
  for (const Panel& panel : plan.panels) sum += 0.5 * panel.height * panel.height;
  const auto order = static_cast<double>(plan.kept.size());
  return std::min(sum, order * order / 2);
}

/// The pattern with entry (i, j) moved to (place(i), place(j)), in the chosen triangle and sorted.
template <class Place>
SymmetricPattern rearranged(const SymmetricPattern& pattern, bool lower, const Place& place) {
  SymmetricPattern result{std::vector<Index>(pattern.column_starts.size()),
                          std::vector<Index>(pattern.rows.size()), lower};
  const auto for_each_entry = [&](const auto& visit) {
    for (Index j = 0; j < pattern.order(); ++j) {
      for (Index k = pattern.column_starts[j]; k < pattern.column_starts[j + 1]; ++k) {
        const Index a = place(pattern.rows[k]);
        const Index b = place(j);
        (a < b) == lower ? visit(b, a) : visit(a, b);
      }
    }
  };
  std::vector<Index>& starts = result.column_starts;
  for_each_entry([&](Index, Index column) { ++starts[column + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> next = starts;
  for_each_entry([&](Index row, Index column) { result.rows[next[column]++] = row; });
  return result;
}

/// Flipping a triangle sorts its columns.
SymmetricPattern flipped(const SymmetricPattern& pattern) {
  return rearranged(pattern, !pattern.lower, [](Index node) { return node; });
}

SymmetricPattern complement_pattern(const Graph& graph, const Elimination& plan) {
  const int order = static_cast<int>(plan.kept.size());
  std::vector<int> position(graph.nodes(), order);
  for (int j = 0; j < order; ++j) position[plan.kept[j]] = j;
  const SparseColumns touching = panels_by_row(plan);
  std::vector<int> last_seen_from(order, -1);
  SymmetricPattern upper{{0}, {}, false};
  for (int j = 0; j < order; ++j) {
    const auto add = [&](int i) {
      if (i > j || last_seen_from[i] == j) return;
      last_seen_from[i] = j;
      upper.rows.push_back(i);
    };
    add(j);
    for (const int node : graph[plan.kept[j]]) add(position[node]);
    for (const int panel : touching.rows_of(j)) {
      for (const int i : plan.rows_of(plan.panels[panel])) {
        if (i >= j) break;
        add(i);
      }
    }
    upper.column_starts.push_back(std::ssize(upper.rows));
  }
  return flipped(upper);
}

/// Orders the complement, counts its cost, and renumbers it so that CHOLMOD need not permute it
/// for each factorisation.
void order_complement(const Graph& graph, Elimination& plan) {
  if (plan.kept.empty()) return;
  const SymmetricPattern pattern = complement_pattern(graph, plan);
  CholmodSession session;
  session.common().supernodal = CHOLMOD_SIMPLICIAL;
  session.analyze(pattern);
  plan.factor_entries = session.common().lnz;
  plan.flops = session.common().fl;
  plan.supernodal = plan.definite && plan.flops > kFlopsForSupernodes * plan.factor_entries;

  const auto* ordering = static_cast<const Index*>(session.factor().Perm);
  const std::vector<int> kept = plan.kept;
  std::vector<int> place(kept.size());
  for (int k = 0; k < std::ssize(kept); ++k) {
    place[ordering[k]] = k;
    plan.kept[k] = kept[ordering[k]];
  }
  for (int& row : plan.panel_rows) row = place[row];
  for (const Panel& panel : plan.panels) {
    const auto first = plan.panel_rows.begin() + panel.first_row;
    std::sort(first, first + panel.height);
  }
  // The supernodal method reads the lower triangle in place, and the simplicial one the upper.
  plan.complement =
      flipped(rearranged(pattern, !plan.supernodal, [&](Index node) { return place[node]; }));
}

/// The normal equations of whichever side makes them sparser, if they are within this size.
std::optional<Elimination> normal_equations(const Graph& graph, std::span<const double> signs,
                                            double most_fill) {
  std::optional<Elimination> best;
  for (const double sign : {1.0, -1.0}) {
    const std::optional<NodeSet> side = whole_side(graph, signs, sign);
    if (!side) continue;
    Elimination plan = form_panels(graph, signs, *side);
    if (fill_bound(plan) > most_fill) continue;
    most_fill = fill_bound(plan);
    best = std::move(plan);
  }
  if (best) order_complement(graph, *best);
  return best;
}

}  // namespace

SparseColumns panels_by_row(const Elimination& plan) {
  SparseColumns by_panel;
  by_panel.rows = plan.panel_rows;
  by_panel.values.reserve(plan.panel_rows.size());
  for (const Panel& panel : plan.panels) {
    for (int place = 0; place < panel.height; ++place) by_panel.values.push_back(place);
    by_panel.starts.push_back(panel.first_row + panel.height);
  }
  return transposed(by_panel, static_cast<int>(plan.kept.size()));
}

Elimination plan_elimination(const NewtonMatrix& matrix, NewtonForm form) {
  const Graph graph(matrix);
  const std::span<const double> signs = matrix.signs();
  if (form == NewtonForm::positive_definite) {
    if (auto plan = normal_equations(graph, signs, 100.0 * graph.entries()))
      return *std::move(plan);
  }
  const bool at_once = form == NewtonForm::quasi_definite;
  Elimination plan = form_panels(
      graph, signs, at_once ? NodeSet(graph.nodes()) : cheap_cone_nodes(graph, matrix.layout()));
  order_complement(graph, plan);
  if (at_once || plan.definite || plan.flops < kFlopsForSupernodes * plan.factor_entries)
    return plan;
  auto normal = normal_equations(graph, signs, 4 * plan.factor_entries);
  if (normal && normal->supernodal && normal->flops < 3 * plan.flops) return *std::move(normal);
  return plan;
}

}  // namespace sonclust::detail::general
