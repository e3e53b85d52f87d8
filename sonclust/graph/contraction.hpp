#pragma once

#include <span>
#include <vector>

#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// A graph in which each part of a partition is one node, and parallel edges are one edge.
struct Quotient {
  Graph graph;
  /// For each finer edge, the edge that it became, or -1 if it lies inside a part.
  std::vector<Index> edge_of;

  /// For each edge, the sum of the values of the finer ones.
  template <class Value>
  std::vector<Value> sums(const std::vector<Value>& values) const {
    std::vector<Value> result(graph.edges(), 0.0);
    for (std::size_t e = 0; e < values.size(); ++e) {
      if (edge_of[e] >= 0) result[edge_of[e]] += values[e];
    }
    return result;
  }
};

Quotient quotient(const Graph& fine, const Partition& parts);

/// A problem in which each part of a partition is one node: weights and parallel capacities add,
/// and the point is the weighted mean. If every part lies within a cluster, the minimiser is that
/// of the finer problem.
struct Contraction {
  Partition parts;
  Problem problem;
  std::vector<Index> edge_of;  ///< As in a Quotient.
};

Contraction contract(const Problem& fine, Partition parts);

/// 1 if a finer edge points the same way as the edge that it became, and otherwise -1.
inline double orientation(const Problem& fine, const Contraction& contraction, Index e) {
  return contraction.parts[fine.graph.from[e]] < contraction.parts[fine.graph.to[e]] ? 1 : -1;
}

/// For each contracted edge, the weighted mean of the finer edges' multipliers.
std::vector<double> average(const Problem& fine, const Contraction& contraction,
                            std::span<const double> delta);

/// The weighted means of a finer solution's x and delta, with every node a cluster of its own.
Solution average(const Problem& fine, const Contraction& contraction, const Solution& solution);

/// Copies a solution of the contracted problem into one of the finer problem. The multipliers of
/// the edges inside the parts stay as they were.
void lift(const Problem& fine, const Contraction& contraction, const Solution& coarse,
          Solution& solution);

}  // namespace sonclust::detail
