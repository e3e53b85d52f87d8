#pragma once

#include <span>

#include <sonclust/cluster.hpp>

#include "sonclust/path/likely_counts.hpp"

namespace sonclust::detail {

/// Throws InputError unless this can be a number of clusters.
void validate_count(int clusters);
void validate_max_clusters(int max_clusters);

/// The warning for a number of clusters that was not found. `size` is empty, or says which count.
Notice tell_of_miss(int wanted, const std::string& size, const Message& why, int nearest,
                    const Message& advice);
/// Its advice: the options that give that number.
Message advise_on_miss(int wanted, bool may_reweight, bool may_assign);

/// The public cluster_into(), which does not advise reweighting if that has been done.
Clustering find_count(const Model& model, int clusters, bool is_reweighted,
                      const ClusterOptions& options);

/// Searches for the first of these counts, and records the choice in the result.
Clustering find_chosen(const Model& model, std::span<const LikelyCount> counts,
                       const ClusterOptions& options);

}  // namespace sonclust::detail
