#pragma once

#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// How narrow the brackets of trace_fusions are, relative to their lower end.
constexpr double kBracketWidth = 1e-6;

/// Levels that bracket every fusion of a multiplicative model, from `first` on.
void trace_fusions(Level first, Clusterer& clusterer, const LevelSink& add);

}  // namespace sonclust::detail
