#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

/// Sends the excess of some nodes to those with a deficit, as far as the edges of a connected graph
/// allow. This is Goldberg and Tarjan's push-relabel method, from the highest label, with gaps and
/// global relabelling. `Int` is an integer type in which nothing overflows.
template <class Int>
class MaxFlow {
 public:
  /// An edge can carry its capacity either way.
  MaxFlow(const Graph& graph, std::vector<Int> excess, const std::vector<Int>& capacities)
      : nodes_(graph.nodes),
        excess_(std::move(excess)),
        first_arc_(nodes_ + 2, 0),
        arcs_(2 * graph.edges()),
        room_(arcs_.size()),
        arc_of_(graph.edges()) {
    for (Index e = 0; e < graph.edges(); ++e) {
      ++first_arc_[graph.from[e] + 2];
      ++first_arc_[graph.to[e] + 2];
    }
    std::partial_sum(first_arc_.begin(), first_arc_.end(), first_arc_.begin());
    for (Index e = 0; e < graph.edges(); ++e) {
      const Index forward = arc_of_[e] = first_arc_[graph.from[e] + 1]++;
      const Index backward = first_arc_[graph.to[e] + 1]++;
      arcs_[forward] = {graph.to[e], backward};
      arcs_[backward] = {graph.from[e], forward};
      room_[forward] = room_[backward] = capacities[e];
    }
  }

  void run(Workers& workers) {
    if (std::ssize(arc_of_) < nodes_) return run_on_tree();
    while (relabel_all()) {
      workers.checkpoint();
      work_ = 0;
      while (top_ >= 0 && work_ < std::ssize(arcs_) + kWorkOfRelabel * nodes_) {
        if (active_[top_] < 0) {
          --top_;
        } else {
          discharge(std::exchange(active_[top_], next_active_[active_[top_]]));
        }
      }
    }
  }

  const Int& excess(int node) const { return excess_[node]; }
  /// What more the edge could carry from its first end to its second, or else back.
  const Int& room(Index edge, bool forward) const {
    return room_[forward ? arc_of_[edge] : arcs_[arc_of_[edge]].reverse];
  }

  /// Marks the nodes that the seeds can send more than `least` to along every edge of some path;
  /// or, unless `forward`, receive that from.
  std::vector<char> reach(std::vector<int> seeds, bool forward, const Int& least) const {
    std::vector<char> reached(nodes_, 0);
    for (const int seed : seeds) reached[seed] = 1;
    for (std::size_t next = 0; next < seeds.size(); ++next) {
      for (Index a = first_arc_[seeds[next]]; a < first_arc_[seeds[next] + 1]; ++a) {
        const Arc& arc = arcs_[a];
        if (reached[arc.head] != 0 || !(room_[forward ? a : arc.reverse] > least)) continue;
        reached[arc.head] = 1;
        seeds.push_back(arc.head);
      }
    }
    return reached;
  }

 private:
  static constexpr Index kWorkOfRelabel = 6;  // In arcs, besides those that it looks at.

  struct Arc {
    int head;
    Index reverse;
  };

  /// A node that had some label, and the one before it with the same.
  struct Holder {
    int node;
    Index earlier;
  };

  void send(int node, Index arc, const Int& amount) {
    room_[arc] -= amount;
    room_[arcs_[arc].reverse] += amount;
    excess_[node] -= amount;
    excess_[arcs_[arc].head] += amount;
  }

  /// From the leaves inwards, each node hands on whatever it has or lacks. Anything left lies
  /// behind a full edge, so that one pass is enough.
  void run_on_tree() {
    std::vector<std::pair<int, Index>> order{{0, -1}};  // Nodes, with their arcs to the root.
    order.reserve(nodes_);
    for (std::size_t next = 0; next < order.size(); ++next) {
      const auto [node, inwards] = order[next];
      for (Index a = first_arc_[node]; a < first_arc_[node + 1]; ++a) {
        if (a != inwards) order.emplace_back(arcs_[a].head, arcs_[a].reverse);
      }
    }
    for (; order.size() > 1; order.pop_back()) {
      const auto [node, arc] = order.back();
      send(node, arc, Int(std::clamp<Int>(excess_[node], -room_[arc], room_[arc])));
    }
  }

  void set_label(int node, int label) {
    label_[node] = label;
    current_arc_[node] = first_arc_[node];
    if (label == nodes_) return;
    ++population_[label];
    holders_.push_back({node, std::exchange(last_holder_[label], std::ssize(holders_))});
  }

  void activate(int node) {
    next_active_[node] = std::exchange(active_[label_[node]], node);
    top_ = std::max(top_, label_[node]);
  }

  /// Makes each label the distance to a deficit, and returns whether any excess can still get
  /// there.
  bool relabel_all() {
    label_.assign(nodes_, nodes_);
    population_.assign(nodes_, 0);
    last_holder_.assign(nodes_, -1);
    active_.assign(nodes_, -1);
    next_active_.resize(nodes_);
    current_arc_.resize(nodes_);
    holders_.clear();
    top_ = -1;
    for (int node = 0; node < nodes_; ++node) {
      if (excess_[node] < 0) set_label(node, 0);
    }
    for (std::size_t next = 0; next < holders_.size(); ++next) {
      const int node = holders_[next].node;
      if (excess_[node] > 0) activate(node);
      for (Index a = first_arc_[node]; a < first_arc_[node + 1]; ++a) {
        const Arc& arc = arcs_[a];
        if (label_[arc.head] < nodes_ || room_[arc.reverse] == 0) continue;
        set_label(arc.head, label_[node] + 1);
      }
    }
    return top_ >= 0;
  }

  void discharge(int node) {
    while (label_[node] < nodes_) {
      for (Index& a = current_arc_[node]; a < first_arc_[node + 1]; ++a) {
        const int head = arcs_[a].head;
        if (label_[head] + 1 != label_[node] || room_[a] == 0) continue;
        const bool was_active = excess_[head] > 0;
        send(node, a, Int(std::min(excess_[node], room_[a])));
        if (!was_active && excess_[head] > 0) activate(head);
        if (excess_[node] == 0) return;
      }
      relabel(node);
    }
  }

  void relabel(int node) {
    work_ += kWorkOfRelabel + first_arc_[node + 1] - first_arc_[node];
    if (--population_[label_[node]] == 0) return abandon_from(label_[node]);
    int lowest = nodes_ - 1;
    for (Index a = first_arc_[node]; a < first_arc_[node + 1]; ++a) {
      if (room_[a] != 0) lowest = std::min(lowest, label_[arcs_[a].head]);
    }
    set_label(node, lowest + 1);
  }

  /// No path leads down through a label that nobody keeps.
  void abandon_from(int gap) {
    for (int label = gap; label < nodes_ && last_holder_[label] >= 0; ++label) {
      for (Index h = std::exchange(last_holder_[label], -1); h >= 0; h = holders_[h].earlier) {
        if (int& held = label_[holders_[h].node]; held == label) held = nodes_;
      }
      population_[label] = 0;
      active_[label] = -1;
    }
  }

  int nodes_;
  std::vector<Int> excess_;
  std::vector<Index> first_arc_;
  std::vector<Arc> arcs_;
  std::vector<Int> room_;
  std::vector<Index> arc_of_;  // For each edge, its arc from the first end.

  std::vector<int> label_;  // At most the distance to a deficit; nodes_ if there is no way there.
  std::vector<Index> current_arc_;
  std::vector<int> population_;  // These three are by label.
  std::vector<Index> last_holder_;
  std::vector<int> active_;
  std::vector<int> next_active_;
  std::vector<Holder> holders_;
  int top_ = -1;  // No active node has a higher label.
  Index work_ = 0;
};

}  // namespace sonclust::detail
