#pragma once

#include "sonclust/search/level.hpp"

namespace sonclust::detail {

/// How close together the levels of a path are.
struct Resolution {
  double share = 0;    ///< The count may change by this share between levels, or by one.
  double closest = 1;  ///< Levels are never closer than this factor.
};

/// Levels for any weights, from `first` up to the one with the fewest clusters: closer together
/// where the count changes fast, or where few clusters are left. They go to `add` by rising lambda.
void trace_adaptively(Level first, int fewest_clusters, Resolution resolution,
                      const LevelSolver& solver, Run& run, const LevelSink& add);

}  // namespace sonclust::detail
