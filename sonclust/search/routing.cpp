// Loads are routed like an electric current through the candidate, with each edge conducting in
// proportion to its capacity and to the room that its multiplier has left. An edge that would
// overflow takes only what fits, and so conducts less when the remainder is routed next round.

#include "sonclust/search/routing.hpp"

#include <algorithm>
#include <cstdint>

#include "sonclust/debug.hpp"
#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/linear/graph_matrix.hpp"

namespace sonclust::detail {
namespace {

const double kRoomKeptWhenFull = knob("KEEP", 0.2);
constexpr double kRoomKeptAtLeast = 1e-3;  // For an edge to count as not overflowing.
constexpr double kLeastRoom = 1e-15;
const double kSlowProgress = knob("SLOW", 0.8);
const int kSlowRoundsAllowed = knob("SLOWN", 2);

enum class State : std::uint8_t { pending, carried, overloaded };

/// The inner edges of the pending candidates, and the nodes that they touch.
struct Network {
  Graph graph;
  std::vector<int> nodes;
  std::vector<Index> edges;
};

class Router {
 public:
  Router(const Problem& problem, Solution& solution, double least_room)
      : problem_(problem),
        labels_(solution.partition),
        delta_(solution.delta),
        states_(labels_.count, State::carried),
        spills_(labels_.count, std::numeric_limits<double>::infinity()),
        slow_rounds_(labels_.count, 0),
        loads_(solution.x.size()) {
    with_dimension(problem.dimension, [&](auto d) { find_loads(solution.x, least_room, d); });
  }

  void route(int rounds, Run& run) {
    while (rounds > 0 && pending_edges() > 0 && run.may_continue()) {
      const Network network = pending_network();
      GraphMatrix<double> matrix(network.graph, plan_elimination(network.graph, 3), 1,
                                 run.resources);
      // Analysing a smaller network pays once most of this one is done.
      do {
        if (!factorize(network, matrix)) return;
        with_dimension(problem_.dimension, [&](auto d) { send_current(network, matrix, d); });
        DBG(3, "    route %ld of %ld edges pending", pending_edges(), network.graph.edges());
      } while (--rounds > 0 && 3 * pending_edges() > 2 * network.graph.edges());
    }
  }

  std::vector<int> failures() const {
    std::vector<int> failed;
    for (int k = 0; k < labels_.count; ++k) {
      if (states_[k] != State::carried) failed.push_back(k);
    }
    return failed;
  }

 private:
  bool is_pending(int node) const { return states_[labels_[node]] == State::pending; }

  Index pending_edges() const {
    Index count = 0;
    for (int k = 0; k < labels_.count; ++k) {
      if (states_[k] == State::pending) count += inner_edges_[k];
    }
    return count;
  }

  /// b_i = r_i (x_i - a_i) - flow_i(delta): what the multipliers do not carry yet.
  template <class Dimension>
  void find_loads(const std::vector<Wide>& x, double least_room, Dimension d) {
    inner_edges_.assign(labels_.count, 0);
    for (Index at = 0; at < std::ssize(loads_); ++at) {
      loads_[at] = problem_.weight(at / d) * difference<double>(x[at], problem_.points[at]);
    }
    for (Index e = 0; e < problem_.edges(); ++e) {
      const Index i = problem_.graph.from[e];
      const Index j = problem_.graph.to[e];
      double* delta = &delta_[e * d];
      if (labels_[i] == labels_[j]) {
        states_[labels_[i]] = State::pending;
        ++inner_edges_[labels_[i]];
        force_unit_ = std::max(force_unit_, problem_.capacity(e));
        const double squared = squared_length(delta, d);
        if (squared > (1 - least_room) * (1 - least_room)) {
          const double factor = (1 - least_room) / std::sqrt(squared);
          for (int k = 0; k < d; ++k) delta[k] *= factor;
        }
      }
      for (int k = 0; k < d; ++k) {
        loads_[i * d + k] -= problem_.capacity(e) * delta[k];
        loads_[j * d + k] += problem_.capacity(e) * delta[k];
      }
    }
    for (double& load : loads_) load /= force_unit_;
  }

  Network pending_network() const {
    Network network;
    std::vector<int> place(problem_.nodes(), -1);
    for (int i = 0; i < problem_.nodes(); ++i) {
      if (!is_pending(i)) continue;
      place[i] = network.graph.nodes++;
      network.nodes.push_back(i);
    }
    for (Index e = 0; e < problem_.edges(); ++e) {
      const int i = problem_.graph.from[e];
      const int j = problem_.graph.to[e];
      if (place[i] < 0 || labels_[i] != labels_[j]) continue;
      network.graph.add_edge(place[i], place[j]);
      network.edges.push_back(e);
    }
    return network;
  }

  bool factorize(const Network& network, GraphMatrix<double>& matrix) {
    const Graph& graph = network.graph;
    const int d = problem_.dimension;
    rooms_.resize(graph.edges());
    conductances_.resize(graph.edges());
    std::vector<double> degrees(graph.nodes, 0.0);
    for (Index e = 0; e < graph.edges(); ++e) {
      const Index edge = network.edges[e];
      rooms_[e] = std::max(1 - std::sqrt(squared_length(&delta_[edge * d], d)), kLeastRoom);
      conductances_[e] = problem_.capacity(edge) / force_unit_ * rooms_[e];
      degrees[graph.from[e]] += conductances_[e];
      degrees[graph.to[e]] += conductances_[e];
    }
    // A candidate's loads sum to nothing, so earthing its best connected node draws no current.
    std::vector<int> earthed(labels_.count, -1);
    for (int i = 0; i < graph.nodes; ++i) {
      int& best = earthed[labels_[network.nodes[i]]];
      if (best < 0 || degrees[i] > degrees[best]) best = i;
    }
    for (int i = 0; i < graph.nodes; ++i) {
      if (earthed[labels_[network.nodes[i]]] != i) degrees[i] = 0;
    }
    return matrix.factorize_laplacian(degrees, conductances_);
  }

  template <class Dimension>
  void send_current(const Network& network, GraphMatrix<double>& matrix, Dimension d) {
    const Graph& graph = network.graph;
    std::vector<double> potentials(Index{graph.nodes} * d);
    for (Index i = 0; i < graph.nodes; ++i) {
      double* load = &loads_[Index{network.nodes[i]} * d];
      std::copy_n(load, int{d}, &potentials[i * d]);
      std::fill_n(load, int{d}, 0.0);
    }
    matrix.solve(potentials);

    std::vector<double> spills(labels_.count, 0.0);
    std::vector<bool> overflowed(labels_.count, false);
    std::vector<Index> full;
    for (Index e = 0; e < graph.edges(); ++e) {
      const int node = network.nodes[graph.from[e]];
      if (!is_pending(node)) continue;
      double* delta = &delta_[network.edges[e] * d];
      const double* p = &potentials[Index{graph.from[e]} * d];
      const double* q = &potentials[Index{graph.to[e]} * d];
      for (int k = 0; k < d; ++k) delta[k] += rooms_[e] * (p[k] - q[k]);
      const double room = 1 - std::sqrt(squared_length(delta, d));
      if (!(room > kRoomKeptAtLeast * rooms_[e])) overflowed[labels_[node]] = true;
      if (!(room > kRoomKeptWhenFull * rooms_[e])) full.push_back(e);
    }
    for (const Index e : full) {
      const int label = labels_[network.nodes[graph.from[e]]];
      if (overflowed[label]) spills[label] += spill(network.edges[e], rooms_[e]);
    }
    for (int k = 0; k < labels_.count; ++k) {
      if (states_[k] == State::pending) review(k, overflowed[k], spills[k]);
    }
  }

  /// Pulls a multiplier back inside, hands the excess to its ends, and returns its size.
  double spill(Index e, double old_room) {
    const Index d = problem_.dimension;
    double* delta = &delta_[e * d];
    const double length = std::sqrt(squared_length(delta, d));
    const double excess = 1 - (1 - kRoomKeptWhenFull * old_room) / length;
    const double capacity = problem_.capacity(e) / force_unit_;
    for (Index k = 0; k < d; ++k) {
      const double dropped = std::isfinite(length) ? excess * delta[k] : 0;
      loads_[problem_.graph.from[e] * d + k] += capacity * dropped;
      loads_[problem_.graph.to[e] * d + k] -= capacity * dropped;
      delta[k] = std::isfinite(length) ? delta[k] - dropped : 0;
    }
    return capacity * excess * length;
  }

  /// A candidate is given up when its spill stops shrinking: some cut through it is then full.
  void review(int k, bool overflowed, double spilled) {
    if (!overflowed) {
      states_[k] = State::carried;
      return;
    }
    if (!(spilled < kSlowProgress * spills_[k])) ++slow_rounds_[k];
    if (!std::isfinite(spilled) || slow_rounds_[k] >= kSlowRoundsAllowed) {
      states_[k] = State::overloaded;
    }
    DBG(4, "      cluster %d edges %ld spill %.2e", k, inner_edges_[k], spilled);
    spills_[k] = spilled;
  }

  const Problem& problem_;
  const Partition& labels_;
  std::vector<double>& delta_;
  std::vector<State> states_;
  std::vector<double> spills_;
  std::vector<int> slow_rounds_;
  std::vector<Index> inner_edges_;
  std::vector<double> loads_;  // In units of the largest inner capacity, against underflow.
  double force_unit_ = std::numeric_limits<double>::min();
  std::vector<double> rooms_;
  std::vector<double> conductances_;
};

}  // namespace

std::vector<int> route_loads(const Problem& problem, Solution& solution, RoutingEffort effort,
                             Run& run) {
  solution.delta_low.clear();
  Router router(problem, solution, effort.least_room);
  router.route(effort.rounds, run);
  DBG(2, "   routed: %zu of %d failed", router.failures().size(), solution.partition.count);
  return router.failures();
}

}  // namespace sonclust::detail
