#pragma once

#include <limits>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// A problem in plain doubles and with no lambda, which is all that a forecast needs.
struct Sketch {
  int dimension = 0;
  Graph graph;
  std::vector<double> positions;
  std::vector<double> weights;
  std::vector<double> edge_weights;
};

Sketch sketch_of(const Problem& problem);

/// Where a forecast stops. It goes on while there are more than `pieces`; and down to `fewest`,
/// while their edges have more than `size` entries. It never fuses what needs a larger `scale`.
struct Horizon {
  int pieces = 1;
  int fewest = pieces;
  Index size = std::numeric_limits<Index>::max();
  double scale = std::numeric_limits<double>::infinity();
};

/// Guesses which nodes fuse first, and returns connected pieces.
///
/// Two pieces alone would fuse at the scale |m_A - m_B| / (W_AB (1/R_A + 1/R_B)). In each round
/// every piece names its edge of least such scale, and the soonest of those are contracted.
Partition forecast(Sketch sketch, const Horizon& horizon, Workers& workers);

/// The pieces of two nodes are expected to fuse at this scale.
struct Fusion {
  int i = 0;
  int j = 0;
  double scale = 0;
};

/// The whole forecast, in order. From `few_pieces` on, its rounds are smaller and so more faithful.
std::vector<Fusion> forecast_tree(Sketch sketch, int few_pieces, Workers& workers);

}  // namespace sonclust::detail
