#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/strong_edges.hpp"

namespace sonclust::detail {

/// The factor and the tree of a network, which still serve it after a small change in lambda.
struct Wiring;
/// By the network's first node.
using Wirings = std::map<Index, std::shared_ptr<const Wiring>>;

/// One connected candidate, as a view of a problem's loads and multipliers.
struct Network {
  int dimension = 0;
  Graph graph;
  std::vector<double> capacities;
  std::span<const Index> nodes;  ///< Each node's row in `loads`.
  std::span<const Index> edges;  ///< Each edge's row in `delta`.
  std::span<double> loads;       ///< What the multipliers do not carry yet. They sum to zero.
  std::span<double> delta;
  /// If given: a wiring to try first, should it be of these nodes, and the place for the last one.
  std::shared_ptr<const Wiring>* wiring = nullptr;
};

/// Changes the multipliers until they carry the loads, strictly inside the unit ball, and returns
/// nothing. If they cannot be made to, returns a potential for each node, which leaps across the
/// cuts that are full.
///
/// The loads flow like an electric current. An edge conducts in proportion to its capacity and to
/// the room that its multiplier has left; one that would overflow takes only what fits, and so
/// conducts less in the next step. Each step moves only the edges that conduct well enough to
/// matter, and is solved roughly. What is left in the end goes exactly along a spanning tree.
std::vector<double> carry_loads(Network network, int most_steps, Workers& workers);

}  // namespace sonclust::detail
