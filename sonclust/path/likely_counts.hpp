#pragma once

#include <vector>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/model/auto_graph.hpp"
#include "sonclust/path/sizing.hpp"

// The choice of a number of clusters. The forecast gives a tree for the model's own graph, and a
// *judge* scores its levels. All of it is a judgement, and nothing is proved.
namespace sonclust::detail {

/// A level of the forecast's tree.
struct LikelyCount {
  int clusters = 1;
  /// A number of rows that parts those clusters from the strays beside them.
  int min_size = 1;
  double score = 0;  ///< One cluster scores 0.
};

/// Whether the model's edges look like those of a search for neighbours among the graph's points.
bool joins_near_points(const Model& model, const AutoGraph& graph);

/// Returns the best level for each count, best first. Only clusters of the least size count. The
/// evidence is that of the neighbourhoods, if they are given, and otherwise of the model's edges.
std::vector<LikelyCount> likely_counts(const ScaledModel& scaled, const AutoGraph* neighborhoods,
                                       const Sizing& sizing, Workers& workers);

}  // namespace sonclust::detail
