#pragma once

#include <vector>

#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// The level's result, with its outliers marked and its message written.
Clustering describe(Level level, const Clusterer& clusterer, Purpose purpose);

/// For each row, whether its cluster is below the least size. Empty if none is set.
std::vector<bool> find_outliers(const Clustering& clustering, const ClusterOptions& options);

}  // namespace sonclust::detail
