#pragma once

#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// A level with about this many clusters, and no fewer if the count is skipped.
Level find_level_near(Clusterer& clusterer, int clusters);

/// A level for each partition from `first` on. They are planned on the problem contracted to the
/// clusters of `first`, so that each is routed and checked on the rows just once.
void trace_top(Level first, Clusterer& clusterer, const LevelSink& add);

}  // namespace sonclust::detail
