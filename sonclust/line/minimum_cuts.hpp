#pragma once

#include <vector>

#include "certify/dyadic.hpp"
#include "sonclust/line/line.hpp"

namespace sonclust::detail {

struct ExactLine {
  Graph graph;
  std::vector<checker::Dyadic> weights;  ///< r
  std::vector<checker::Dyadic> moments;  ///< r a
  std::vector<checker::Dyadic> edge_weights;
  /// Whether some point or weight has so many digits that it is probably a rounded decimal.
  bool is_rounded = false;
};

/// Divides and conquers, after Hochbaum, and Chambolle and Darbon. A connected set is put at its
/// common centroid, and a maximum flow tries to carry the loads. If it can, the set is a cluster.
/// Otherwise the nodes that the excess still reaches lie above that centroid, and those that reach
/// a deficit below, which fixes the pull of every edge between the parts.
LineSolution solve_by_minimum_cuts(const ExactLine& line, double lambda, Workers& workers);

}  // namespace sonclust::detail
