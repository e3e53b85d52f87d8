#pragma once

#include <optional>
#include <vector>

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

/// What a caller knows that bears on the choice of a count.
struct CountEvidence {
  /// The graph behind the model. Finding the neighbours again would be most of the work.
  std::optional<AutoGraph> graph = {};
  GivenLists lists = {};            ///< The user's, in case there is no such graph.
  GraphKind kind = GraphKind::knn;  ///< Of the model's edges.
};

/// Returns the best level for each count, best first. Only clusters of the least size count.
std::vector<LikelyCount> likely_counts(const Model& model, CountEvidence evidence,
                                       const Sizing& sizing, Workers& workers);

}  // namespace sonclust::detail
