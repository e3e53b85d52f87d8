#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/strong_edges.hpp"

// A feasibility problem in flows of d-vectors: to find a multiplier delta_e inside the unit ball
// for each edge of a connected graph, so that the forces cancel a given vector at each node.
//
//   capacity    c_e = lambda w_e. The edge's force is c_e delta_e, with opposite signs at its ends.
//   room        1 - |delta_e|, the slack of the edge's constraint.
//   load        the residual of a node's equation: the part that the forces do not cancel yet.
//   overload    a failure to bring every load to zero.
namespace sonclust::detail {

/// The factor of a network's Laplacian, and its spanning tree. Both can be used again after a small
/// change in lambda.
struct Wiring;
/// The wirings of several networks, each under the first of its nodes.
using Wirings = std::map<Index, std::shared_ptr<const Wiring>>;

/// A connected subgraph of a problem, with views of the whole problem's loads and multipliers.
struct Network {
  int dimension = 0;
  Graph graph;
  std::vector<double> capacities;
  std::span<const Index> nodes;  ///< Each node's row in `loads`.
  std::span<const Index> edges;  ///< Each edge's row in `delta`.
  std::span<double> loads;       ///< They sum to zero over `nodes`.
  std::span<double> delta;
  /// Optional. A wiring here is tried first if it has the same nodes, and a new one is stored here.
  std::shared_ptr<const Wiring>* wiring = nullptr;
};

/// How hard carry_loads() tries before it reports a failure.
enum class RoutingEffort {
  /// A few steps, for a network that the caller can enlarge instead.
  brief,
  ordinary,
  /// Two attempts, for multipliers that come from an iterate and may lie on or outside the unit
  /// sphere. An edge without room takes no current, so the first attempt *slackens* the
  /// multipliers: it shortens them until each has some. Just above a fusion value there is not that
  /// much room to be had, so the second starts from the given ones.
  thorough,
  /// The same, and then a third attempt by DirectionalStep, if the network is small enough.
  persistent,
};

/// Changes the multipliers until every load is zero and every edge has room, and returns an empty
/// vector. On an overload it returns the last potentials, which jump across the saturated cuts.
///
/// The method is iteratively reweighted least squares, in which the loads flow like an electric
/// current. A step solves L p = loads for the *potentials* p, where L is the Laplacian with the
/// conductances capacity * room, and adds room * (p_from - p_to) to each multiplier. A multiplier
/// that would leave the ball is shortened, so its edge conducts less in the next step; the total
/// force that this cuts off is the step's *spill*. Steps are inexact and skip the edges that
/// conduct little, because the last of the loads is sent exactly along a spanning tree.
std::vector<double> carry_loads(Network network, RoutingEffort effort, Workers& workers);

}  // namespace sonclust::detail
