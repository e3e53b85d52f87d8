#pragma once

#include <span>
#include <vector>

#include "sonclust/graph/problem.hpp"
#include "sonclust/methods/run.hpp"
#include "sonclust/stages/network.hpp"

// The route stage. A *candidate* is a proposed cluster, with a centroid c from the polish. It is a
// true cluster if its inner edges have multipliers in the unit ball that satisfy the optimality
// condition r_i (c - a_i) = flow_i(delta) at each node, where flow_i sums the forces of the node's
// edges. To *route* is to find them. network.hpp defines load, room, overload and wiring.
namespace sonclust::detail {

/// A *region*, or connected part of one candidate, whose edges could not carry its loads.
struct Overload {
  std::vector<Index> nodes;        ///< In rising order.
  std::vector<double> potentials;  ///< From carry_loads(), with a row for each node.
};

/// Returns each node's load, r_i (c - a_i) - flow_i(delta).
std::vector<double> loads_left(const Problem& problem, const Clusters& clusters,
                               std::span<const double> delta, Workers& workers);

/// Changes the multipliers inside each candidate until its loads are zero and its edges have room.
/// Returns the regions where that failed.
///
/// The `pieces` are connected parts of the candidates, over each of which the loads already sum to
/// zero, and `neighbours` is the graph of which pieces touch. Each piece is first routed by itself.
/// One that overloads is routed again together with more and more of the pieces around it. If
/// `wirings` are given, they are tried first, and are replaced by those of these pieces.
std::vector<Overload> route(const Problem& problem, const Clusters& candidates,
                            const Partition& pieces, const Graph& neighbours,
                            std::span<double> delta, Run& run, Wirings* wirings = nullptr);

/// Routes each candidate whole. Its loads must sum to zero, as they do after a polish.
std::vector<Overload> route(const Problem& problem, const Clusters& candidates,
                            std::span<double> delta, Run& run,
                            RoutingEffort effort = RoutingEffort::ordinary);

}  // namespace sonclust::detail
