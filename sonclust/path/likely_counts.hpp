#pragma once

#include <vector>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/model/auto_graph.hpp"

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

/// Returns the best level for each count, best first. Only clusters of `min_size` rows count. The
/// evidence is that of the neighbourhoods, if they are given, and otherwise of the model's edges.
std::vector<LikelyCount> likely_counts(const ScaledModel& scaled, const AutoGraph* neighborhoods,
                                       int min_size, Workers& workers);

}  // namespace sonclust::detail
