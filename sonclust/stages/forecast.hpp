#pragma once

#include <limits>
#include <utility>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/contraction.hpp"

// The forecast stage: greedy agglomeration, which guesses the order in which nodes fuse as lambda
// grows. It groups them into *pieces*: connected sets, each assumed to lie within one cluster. A
// *scale* is a value of lambda in the problem's units, as in Strength::scale.
namespace sonclust::detail {

/// The input of a forecast: a problem in plain doubles, without a lambda.
struct Sketch {
  int dimension = 0;
  Graph graph;
  std::vector<double> positions;
  std::vector<double> weights;
  std::vector<double> edge_weights;
};

Sketch sketch_of(const Problem& problem);

// The steps of one round of agglomeration.

/// For each edge, the scale at which its two ends alone would fuse.
std::vector<double> fusion_scales(const Sketch& sketch, Workers& workers);

/// The scale at which an edge would fuse, and the edge.
using TimedEdge = std::pair<double, Index>;

/// Each node names its edge of least scale below `last_scale`. Returns the lowest `most` of those,
/// which form a forest.
std::vector<TimedEdge> choose_soonest(const Graph& graph, const std::vector<double>& scales,
                                      double last_scale, Index most);

/// The components of those edges.
Partition fuse(const Graph& graph, const std::vector<TimedEdge>& named);

/// Makes each part one node. `merged` is the quotient of the graph by those parts.
Sketch contract(const Sketch& fine, const Partition& parts, Quotient merged);

/// The stopping rule of a forecast. It stops at `pieces` pieces, but goes on down to `fewest` while
/// the edges between them, times the dimension, exceed `size`. It makes no fusion above `scale`.
struct Horizon {
  int pieces = 1;
  int fewest = pieces;
  Index size = std::numeric_limits<Index>::max();
  double scale = std::numeric_limits<double>::infinity();
};

/// Agglomerates the nodes up to the horizon, and returns the pieces.
///
/// Two pieces with means m, total weights R and edge weight W between them would fuse, if nothing
/// else acted on them, at the scale |m_A - m_B| / (W (1/R_A + 1/R_B)). In each round every piece
/// names its edge of least scale, and a fixed share of those edges, lowest first, is contracted.
Partition forecast(Sketch sketch, const Horizon& horizon, Workers& workers);

/// One merge of the agglomeration: the pieces that hold nodes i and j fuse at this scale.
struct Fusion {
  int i = 0;
  int j = 0;
  double scale = 0;
};

/// Agglomerates until no edge is left, and returns the merges in order. Once only `few_pieces`
/// remain, each round contracts fewer edges, which keeps closer to the true order.
std::vector<Fusion> forecast_tree(Sketch sketch, int few_pieces, Workers& workers);

}  // namespace sonclust::detail
