#include "sonclust/line/minimum_cuts.hpp"

#include <algorithm>
#include <limits>
#include <mutex>
#include <numeric>
#include <utility>

#include "sonclust/line/max_flow.hpp"

namespace sonclust::detail {
namespace {

using checker::Dyadic;
using checker::Integer;
using Short = __int128;

constexpr int kBitsOfShort = 127;
constexpr int kBitsOfRounding = 51;  // Two roundings change a double only after so many.
constexpr Index kSetsInRoundOfThread = 64;

/// Powers of two in which all weights, and all moments and capacities, are whole numbers.
struct Units {
  int weight = 0;
  int force = 0;
};

int least_exponent(const std::vector<Dyadic>& values) {
  int least = std::numeric_limits<int>::max() / 2;
  for (const Dyadic& value : values) {
    if (value.sign() != 0) least = std::min(least, value.exponent);
  }
  return least;
}

Dyadic total_size(const std::vector<Dyadic>& values) {
  Dyadic total;
  for (const Dyadic& value : values) total += abs(value);
  return total;
}

Extended quotient_of(const Dyadic& a, const Dyadic& b) {
  const auto high = static_cast<double>(ratio(a, b));
  return {high, static_cast<double>(ratio(a - b * high, b))};
}

/// A connected set of nodes. The pulls of all edges that leave it are in their moments.
struct Set {
  Graph graph;
  std::vector<int> nodes;
  std::vector<Index> edges;
};

template <class Int>
class Divider {
 public:
  Divider(const ExactLine& line, double lambda, Units units, Workers& workers)
      : line_(line), lambda_(lambda), units_(units), workers_(workers) {
    const auto whole = [](const Dyadic& v, int unit) { return static_cast<Int>(v.in_units(unit)); };
    const Dyadic exact_lambda = lambda;
    weights_.reserve(line.graph.nodes);
    moments_.reserve(line.graph.nodes);
    capacities_.reserve(line.graph.edges());
    for (const Dyadic& r : line.weights) weights_.push_back(whole(r, units.weight));
    for (const Dyadic& moment : line.moments) moments_.push_back(whole(moment, units.force));
    for (const Dyadic& w : line.edge_weights) {
      capacities_.push_back(whole(exact_lambda * w, units.force));
    }
    found_.x.resize(line.graph.nodes);
    found_.delta.resize(line.graph.edges());
    found_.is_branch.resize(line.graph.edges());
  }

  LineSolution solve() && {
    Set all{line_.graph, singletons(line_.graph.nodes).labels,
            std::vector<Index>(capacities_.size())};
    std::iota(all.edges.begin(), all.edges.end(), 0);
    std::vector<Set> sets;
    add_parts(all, components(all.graph), sets);
    all = {};
    while (!sets.empty()) sets = divide_each(std::move(sets));
    found_.partition = components(line_.graph, [&](Index e) { return found_.is_branch[e] != 0; });
    return std::move(found_);
  }

 private:
  std::vector<Set> divide_each(std::vector<Set> sets) {
    const Index tasks = std::min(std::ssize(sets), kSetsInRoundOfThread * workers_.threads());
    std::vector<std::vector<Set>> parts(tasks);
    workers_.run(tasks, [&](Index task) {
      workers_.checkpoint();
      for (Index s = task * std::ssize(sets) / tasks; s < (task + 1) * std::ssize(sets) / tasks;
           ++s) {
        divide(std::exchange(sets[s], {}), parts[task]);
      }
    });
    sets.clear();
    for (std::vector<Set>& some : parts) std::ranges::move(some, std::back_inserter(sets));
    return sets;
  }

  Extended position(const Int& moment, const Int& weight) const {
    return quotient_of({Integer(moment), units_.force}, {Integer(weight), units_.weight});
  }

  /// A single node is a cluster at once.
  void add_parts(const Set& set, const Partition& partition, std::vector<Set>& parts) {
    const Subgraphs inside(set.graph, partition);
    for (int k = 0; k < partition.count; ++k) {
      if (inside.edges(k).empty()) {
        const int node = set.nodes[inside.nodes(k).front()];
        found_.x[node] = position(moments_[node], weights_[node]);
        continue;
      }
      Set& part = parts.emplace_back(Set{inside.graph(k), {}, {}});
      part.nodes.reserve(part.graph.nodes);
      part.edges.reserve(part.graph.edges());
      for (const Index i : inside.nodes(k)) part.nodes.push_back(set.nodes[i]);
      for (const Index e : inside.edges(k)) part.edges.push_back(set.edges[e]);
    }
  }

  void divide(const Set& set, std::vector<Set>& parts) {
    Int weight = 0;
    Int moment = 0;
    for (const int node : set.nodes) {
      weight += weights_[node];
      moment += moments_[node];
    }
    // Times the set's weight, the loads at its centroid are whole numbers.
    std::vector<Int> excess(set.nodes.size());
    std::vector<Int> capacities(set.edges.size());
    std::ranges::transform(set.nodes, excess.begin(),
                           [&](int i) { return weight * moments_[i] - weights_[i] * moment; });
    std::ranges::transform(set.edges, capacities.begin(),
                           [&](Index e) { return weight * capacities_[e]; });
    MaxFlow<Int> flow(set.graph, std::move(excess), capacities);
    flow.run(workers_);

    std::vector<int> sources;
    std::vector<int> sinks;
    for (int i = 0; i < set.graph.nodes; ++i) {
      if (flow.excess(i) != 0) (flow.excess(i) > 0 ? sources : sinks).push_back(i);
    }
    if (sources.empty()) {
      const Extended centroid = position(moment, weight);
      for (const int node : set.nodes) found_.x[node] = centroid;
      record_flows(set, flow, capacities);
      return look_for_ties(set, flow, weight);
    }
    const std::vector<char> above = flow.reach(std::move(sources), /*forward=*/true, 0);
    const std::vector<char> below = flow.reach(std::move(sinks), /*forward=*/false, 0);
    const auto drop = [&](Index e) {
      const int i = set.graph.from[e];
      const int j = set.graph.to[e];
      return (above[i] - below[i]) - (above[j] - below[j]);
    };
    for (Index e = 0; e < set.graph.edges(); ++e) {
      if (drop(e) != 0) cut(set.edges[e], drop(e) > 0);
    }
    add_parts(set, components(set.graph, [&](Index e) { return drop(e) == 0; }), parts);
  }

  void cut(Index edge, bool first_end_is_higher) {
    const Int pull = first_end_is_higher ? -capacities_[edge] : capacities_[edge];
    moments_[line_.graph.from[edge]] += pull;
    moments_[line_.graph.to[edge]] -= pull;
    found_.delta[edge] = first_end_is_higher ? -lambda_ : lambda_;
  }

  /// A multiplier is stored as its distance from the nearest of -lambda, 0 and lambda, so that its
  /// rounding is a tiny share of its room. The tree is one of greatest room, so each branch has
  /// more than all the chords across it can lose.
  void record_flows(const Set& set, const MaxFlow<Int>& flow, const std::vector<Int>& capacities) {
    const auto size = [](const Int& value) {
      if constexpr (std::is_same_v<Int, Short>) {
        return static_cast<long double>(value);
      } else {
        return Dyadic(value, 0).approximately();
      }
    };
    std::vector<std::pair<long double, Index>> rooms;
    rooms.reserve(set.edges.size());
    for (Index e = 0; e < set.graph.edges(); ++e) {
      const bool is_forward = flow.room(e, true) < capacities[e];
      const Int& room = flow.room(e, is_forward);
      const long double rim = is_forward ? -lambda_ : lambda_;
      const long double unit = rim / size(capacities[e]);
      const Int carried = capacities[e] - room;
      found_.delta[set.edges[e]] =
          carried <= room
              ? Extended(static_cast<double>(unit * size(carried)) + 0.0)
              : Extended::add(static_cast<double>(rim), static_cast<double>(-unit * size(room)));
      rooms.emplace_back(-size(room), e);
    }
    if (set.graph.edges() >= set.graph.nodes) std::ranges::sort(rooms);
    DisjointSets joined(set.graph.nodes);
    for (const auto& [room, e] : rooms) {
      found_.is_branch[set.edges[e]] = joined.unite(set.graph.from[e], set.graph.to[e]) ? 1 : 0;
    }
  }

  /// No cut is full if the first node can send something to every other, and receive from it.
  void look_for_ties(const Set& set, const MaxFlow<Int>& flow, const Int& weight) {
    Int largest = 0;
    for (const int node : set.nodes) largest = std::max({largest, moments_[node], -moments_[node]});
    const Int rounding = (largest * weight) >> kBitsOfRounding;
    for (const bool forward : {true, false}) {
      const std::vector<char> reached = flow.reach({0}, forward, rounding);
      if (std::ranges::count(reached, 0) == 0) continue;
      const bool is_fragile = line_.is_rounded || reached != flow.reach({0}, forward, 0);
      Index e = 0;
      while (reached[set.graph.from[e]] == reached[set.graph.to[e]]) ++e;
      const std::lock_guard lock(mutex_);
      found_.has_tie = true;
      if (is_fragile && set.edges[e] <= found_.fragile_edge.value_or(set.edges[e])) {
        found_.fragile_edge = set.edges[e];
      }
    }
  }

  const ExactLine& line_;
  double lambda_;
  Units units_;
  Workers& workers_;
  std::vector<Int> weights_;
  std::vector<Int> moments_;
  std::vector<Int> capacities_;
  LineSolution found_;  // Each set writes only to its own nodes and edges, and to the ties.
  std::mutex mutex_;
};

}  // namespace

LineSolution solve_by_minimum_cuts(const ExactLine& line, double lambda, Workers& workers) {
  const Units units{least_exponent(line.weights),
                    std::min(least_exponent(line.moments),
                             Dyadic(lambda).exponent + least_exponent(line.edge_weights))};
  // No excess or room passes twice the total weight times the total force.
  const Dyadic force = total_size(line.moments) + total_size(line.edge_weights) * lambda * 2.0;
  const int bits = checker::bit_length(total_size(line.weights).in_units(units.weight)) +
                   checker::bit_length(force.in_units(units.force)) + 1;
  if (bits < kBitsOfShort) return Divider<Short>(line, lambda, units, workers).solve();
  return Divider<Integer>(line, lambda, units, workers).solve();
}

}  // namespace sonclust::detail
