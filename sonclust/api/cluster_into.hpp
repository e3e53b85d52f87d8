#pragma once

#include <span>

#include <sonclust/cluster.hpp>

#include "sonclust/path/likely_counts.hpp"

namespace sonclust::detail {

/// Throws InputError unless this can be a number of clusters.
void validate_count(int clusters);

/// The public cluster_into(), which does not advise reweighting if that has been done.
Clustering find_count(const Model& model, int clusters, bool is_reweighted,
                      const ClusterOptions& options);

/// Searches for the first of these counts, and records the choice in the result.
Clustering find_chosen(const Model& model, std::span<const LikelyCount> counts,
                       const ClusterOptions& options);

}  // namespace sonclust::detail
