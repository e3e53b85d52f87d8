#pragma once

#include <span>
#include <vector>

#include "sonclust/graph/problem.hpp"
#include "sonclust/methods/run.hpp"
#include "sonclust/stages/network.hpp"

namespace sonclust::detail {

/// A connected part of one candidate whose edges could not carry its loads.
struct Overload {
  std::vector<Index> nodes;        ///< In rising order.
  std::vector<double> potentials;  ///< A row for each of them.
};

/// Changes the multipliers inside each candidate so that r_i (c - a_i) = flow_i(delta) at each
/// node, with every one strictly inside the unit ball. Returns the places where that failed.
///
/// The `pieces` are connected parts of the candidates, over each of which that equation already
/// holds in sum, and `neighbours` is the graph of which pieces touch. Each piece is routed by
/// itself. Only one that overloads is routed again, together with ever more of those around it.
/// If there are `wirings`, they are tried first, and replaced by those of these pieces.
std::vector<Overload> route(const Problem& problem, const Clusters& candidates,
                            const Partition& pieces, const Graph& neighbours,
                            std::span<double> delta, Run& run, Wirings* wirings = nullptr);

/// The same where each candidate is one piece.
std::vector<Overload> route(const Problem& problem, const Clusters& candidates,
                            std::span<double> delta, Run& run);

}  // namespace sonclust::detail
