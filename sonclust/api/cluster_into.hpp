#pragma once

#include <optional>

#include <sonclust/cluster.hpp>

#include "sonclust/model/auto_graph.hpp"

namespace sonclust::detail {

/// Throws InputError unless this can be a number of clusters.
void validate_count(int clusters);

/// What a caller knows that bears on the choice of a count.
struct CountEvidence {
  /// The graph behind the model. Finding the neighbours again would be most of the work.
  std::optional<AutoGraph> graph = {};
  GivenLists lists = {};      ///< The user's, in case there is no such graph.
  bool is_own_graph = false;  ///< Whether the model's edges are the user's, and are the evidence.
};

Clustering choose_clusters(const Model& model, CountEvidence evidence,
                           const ClusterOptions& options);

}  // namespace sonclust::detail
