#include "solver/general/separator.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>
#include <random>
#include <span>
#include <utility>

#include <sonclust/matrix.hpp>

namespace sonclust::detail::general {
namespace {

constexpr int kNone = -1;
constexpr int kCoarsest = 100;        // Nodes.
constexpr double kLeastShrink = 0.9;  // A level must have no more than this share of the nodes.
constexpr int kSeeds = 6;
constexpr double kLargestSide = 0.6;  // Of the whole weight.
constexpr int kMostPasses = 10;
constexpr int kPatience =
    3;  // A pass gives up after so many moves uphill, for each separator node.

/// A graph whose nodes and edges each stand for several.
struct Level {
  struct Edge {
    int node;
    int weight;
  };

  int nodes() const { return static_cast<int>(weights.size()); }
  std::span<const Edge> edges_of(int node) const {
    return {edges.data() + starts[node], edges.data() + starts[node + 1]};
  }

  std::vector<int> weights;
  std::vector<Index> starts = {0};
  std::vector<Edge> edges;
};

/// Pairs nodes along their heaviest edges, those of low degree first and the rest at random. A node
/// that is left over is paired with another that was left over at the same neighbour, as the leaves
/// of a star are.
std::vector<int> find_mates(const Level& level, int heaviest, std::minstd_rand& random) {
  const Index usual_degree = 7 * std::ssize(level.edges) / (10 * Index{level.nodes()});
  std::vector<std::pair<Index, int>> turns(level.nodes());
  for (int node = 0; node < level.nodes(); ++node) {
    const Index degree = std::min(std::ssize(level.edges_of(node)), usual_degree);
    turns[node] = {(degree << 32) + static_cast<Index>(random()), node};
  }
  std::sort(turns.begin(), turns.end());
  std::vector<int> mates(level.nodes(), kNone);
  std::vector<int> waiting_at(level.nodes() + 1, kNone);
  const auto may_join = [&](int node, int other) {
    return mates[other] == kNone && level.weights[node] + level.weights[other] <= heaviest;
  };
  for (const auto& [turn, node] : turns) {
    if (mates[node] != kNone) continue;
    Level::Edge best{kNone, 0};
    for (const Level::Edge edge : level.edges_of(node)) {
      if (edge.weight > best.weight && may_join(node, edge.node)) best = edge;
    }
    if (best.node == kNone) {
      const int hub = level.edges_of(node).empty() ? level.nodes() : level.edges_of(node)[0].node;
      const int other = std::exchange(waiting_at[hub], node);
      if (other != kNone && may_join(node, other)) best.node = other;
    }
    if (best.node != kNone) mates[mates[node] = best.node] = node;
  }
  return mates;
}

/// Merges the mates, and gives each node its number in the coarser level.
Level merge(const Level& level, const std::vector<int>& mates, std::vector<int>& numbers) {
  numbers.resize(level.nodes());
  const auto leads = [&](int node) { return mates[node] < node; };
  int count = 0;
  for (int node = 0; node < level.nodes(); ++node) {
    if (!leads(node)) continue;
    if (mates[node] != kNone) numbers[mates[node]] = count;
    numbers[node] = count++;
  }
  Level coarse;
  coarse.edges.reserve(level.edges.size());
  std::vector<Index> places(count, kNone);
  for (int node = 0; node < level.nodes(); ++node) {
    if (!leads(node)) continue;
    coarse.weights.push_back(0);
    for (const int member : {node, mates[node]}) {
      if (member == kNone) continue;
      coarse.weights.back() += level.weights[member];
      for (const auto [other, weight] : level.edges_of(member)) {
        const int target = numbers[other];
        if (target == numbers[node]) continue;
        if (places[target] < coarse.starts.back()) {
          places[target] = std::ssize(coarse.edges);
          coarse.edges.push_back({target, 0});
        }
        coarse.edges[places[target]].weight += weight;
      }
    }
    coarse.starts.push_back(std::ssize(coarse.edges));
  }
  return coarse;
}

/// A split of one level, which can improve itself by the moves of Fiduccia and Mattheyses.
class Split {
 public:
  Split(const Level& level, std::vector<Part> parts)
      : level_(level), parts_(std::move(parts)), gains_(level.nodes()) {
    for (int node = 0; node < level.nodes(); ++node) weights_[parts_[node]] += level.weights[node];
    largest_side_ = kLargestSide * (weights_[kLeft] + weights_[kRight] + weights_[kSeparator]);
    Part side = weights_[kLeft] < weights_[kRight] ? kLeft : kRight;
    for (int pass = 0, idle = 0; pass < 2 * kMostPasses && idle < 2; ++pass) {
      idle = move_towards(side) ? 0 : idle + 1;
      side = opposite(side);
    }
  }

  /// Less is better.
  std::pair<int, int> cost() const {
    return {weights_[kSeparator], std::abs(weights_[kLeft] - weights_[kRight])};
  }
  std::vector<Part>& parts() { return parts_; }

 private:
  static Part opposite(Part side) { return side == kLeft ? kRight : kLeft; }

  void put(int node, Part part) {
    weights_[parts_[node]] -= level_.weights[node];
    weights_[part] += level_.weights[node];
    parts_[node] = part;
  }

  /// A node that leaves the separator for one side pulls in its neighbours from the other.
  void offer(int node, Part other) {
    gains_[node] = level_.weights[node];
    for (const auto edge : level_.edges_of(node)) {
      if (parts_[edge.node] == other) gains_[node] -= level_.weights[edge.node];
    }
    queue_.emplace(gains_[node], node);
  }

  void move(int node, Part side) {
    put(node, side);
    history_.emplace_back(node, kSeparator);
    for (const auto [pulled, unused] : level_.edges_of(node)) {
      if (parts_[pulled] != opposite(side)) continue;
      put(pulled, kSeparator);
      history_.emplace_back(pulled, opposite(side));
      offer(pulled, opposite(side));
      for (const auto [next, weight] : level_.edges_of(pulled)) {
        if (parts_[next] == kSeparator)
          queue_.emplace(gains_[next] += level_.weights[pulled], next);
      }
    }
  }

  /// Makes the best moves to this side, even those that lose, and then takes back all that came
  /// after the best state. Returns whether that state is new.
  bool move_towards(Part side) {
    queue_ = {};
    history_.clear();
    for (int node = 0; node < level_.nodes(); ++node) {
      if (parts_[node] == kSeparator) offer(node, opposite(side));
    }
    const int patience = kPatience * static_cast<int>(queue_.size());
    auto least = cost();
    std::size_t kept = 0;
    for (int uphill = 0; !queue_.empty() && uphill < patience;) {
      const auto [gain, node] = queue_.top();
      queue_.pop();
      if (parts_[node] != kSeparator || gain != gains_[node]) continue;
      if (weights_[side] + level_.weights[node] > largest_side_) break;
      move(node, side);
      if (++uphill; cost() < least) least = cost(), kept = history_.size(), uphill = 0;
    }
    for (; history_.size() > kept; history_.pop_back()) {
      put(history_.back().first, history_.back().second);
    }
    return kept > 0;
  }

  const Level& level_;
  std::vector<Part> parts_;
  std::array<int, 3> weights_{};
  double largest_side_ = 0;
  std::vector<int> gains_;
  std::priority_queue<std::pair<int, int>> queue_;  // Gains, some of them outdated, and nodes.
  std::vector<std::pair<int, Part>> history_;       // Nodes, and where each was before it moved.
};

/// Grows the left part breadth first, until it is large enough. Its border is the separator.
std::vector<Part> grow_from(const Level& level, int seed, int whole) {
  std::vector<Part> parts(level.nodes(), kRight);
  std::vector<int> reached;
  int weight = 0;
  const auto reach = [&](int node) {
    if (parts[node] != kRight) return;
    parts[node] = kSeparator;
    reached.push_back(node);
  };
  for (std::size_t next = 0; weight < (1 - kLargestSide) * whole; ++next) {
    for (; next == reached.size(); seed = (seed + 1) % level.nodes()) reach(seed);
    parts[reached[next]] = kLeft;
    weight += level.weights[reached[next]];
    for (const auto edge : level.edges_of(reached[next])) reach(edge.node);
  }
  return parts;
}

std::vector<Part> split(const Level& level, int whole, std::minstd_rand& random) {
  if (level.nodes() > kCoarsest) {
    std::vector<int> numbers;
    const Level coarse =
        merge(level, find_mates(level, 2 + 3 * whole / (2 * kCoarsest), random), numbers);
    if (coarse.nodes() < kLeastShrink * level.nodes()) {
      const std::vector<Part> of_coarse = split(coarse, whole, random);
      std::vector<Part> parts(level.nodes());
      for (int node = 0; node < level.nodes(); ++node) parts[node] = of_coarse[numbers[node]];
      return std::move(Split(level, std::move(parts)).parts());
    }
  }
  std::vector<Part> best;
  std::pair<int, int> least;
  for (int k = 0; k < kSeeds; ++k) {
    Split next(level, grow_from(level, static_cast<int>(random() % level.nodes()), whole));
    if (k > 0 && next.cost() >= least) continue;
    least = next.cost();
    best = std::move(next.parts());
  }
  return best;
}

}  // namespace

std::vector<Part> find_separator(const PackedGraph& graph) {
  Level level;
  level.weights.assign(graph.nodes(), 1);
  level.edges.reserve(graph.neighbours.size());
  for (int node = 0; node < graph.nodes(); ++node) {
    for (const int other : graph[node]) level.edges.push_back({other, 1});
    level.starts.push_back(std::ssize(level.edges));
  }
  std::minstd_rand random;  // The standard fixes its sequence.
  return split(level, graph.nodes(), random);
}

}  // namespace sonclust::detail::general
