#pragma once

#include <optional>

#include <sonclust/cluster.hpp>

#include "sonclust/model/auto_graph.hpp"

namespace sonclust::detail {

/// Throws InputError unless this can be a number of clusters.
void validate_count(int clusters);

/// The public choose_clusters(), for a caller that may hold the automatic graph of the model's
/// points already. Finding the neighbours again would be most of the work.
Clustering choose_clusters(const Model& model, std::optional<AutoGraph> graph,
                           const ClusterOptions& options);

}  // namespace sonclust::detail
