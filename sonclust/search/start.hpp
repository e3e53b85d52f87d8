#pragma once

#include "sonclust/methods/run.hpp"
#include "sonclust/search/state.hpp"

// The first pieces of a search.
namespace sonclust::detail {

/// For the top of the tree: a few times as many pieces as the clusters that are wanted.
SearchState start_for_count(Problem& problem, int clusters, Run& run);

/// For one positive lambda. `below` is a settled state at a smaller one, whose clusters then serve.
SearchState start_at(Problem& problem, double lambda, std::optional<SearchState> below, Run& run);

}  // namespace sonclust::detail
