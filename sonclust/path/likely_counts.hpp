#pragma once

#include <vector>

#include <sonclust/model.hpp>

#include "sonclust/model/auto_graph.hpp"

namespace sonclust::detail {

/// A level of the forecast tree.
struct LikelyCount {
  int clusters = 1;
  /// A number of rows that parts those clusters from the strays beside them.
  int min_size = 1;
  double score = 0;  ///< One cluster scores 0.
};

/// Scores the levels of the automatic graph of the model's points, whatever the model's own graph,
/// and returns the best one for each count, best first. Only clusters of `min_size` rows count.
/// It is a judgement, and nothing in it is proved.
std::vector<LikelyCount> likely_counts(const Model& model, const AutoGraph& graph, int min_size,
                                       Workers& workers);

}  // namespace sonclust::detail
