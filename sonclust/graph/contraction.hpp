#pragma once

#include <vector>

#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// A problem in which each part of a partition is one node: weights and parallel capacities add,
/// and the point is the weighted mean. If every part lies within a cluster, the minimiser is that
/// of the finer problem.
struct Contraction {
  Partition parts;
  Problem problem;
  /// For each finer edge, the edge that it became, or -1 if it lies inside a part.
  std::vector<Index> edge_of;
};

Contraction contract(const Problem& fine, Partition parts);

/// The weighted means of a finer solution's x and delta, with every node a cluster of its own.
Solution average(const Problem& fine, const Contraction& contraction, const Solution& solution);

/// Copies a solution of the contracted problem into one of the finer problem. The multipliers of
/// the edges inside the parts stay as they were.
void lift(const Problem& fine, const Contraction& contraction, const Solution& coarse,
          Solution& solution);

}  // namespace sonclust::detail
