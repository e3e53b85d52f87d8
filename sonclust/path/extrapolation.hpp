#pragma once

#include <vector>

#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// In rising order, each lambda at which `later` would lose a cluster, were the distances between
/// neighbours to keep changing as they have since `earlier`. Near a fusion they do fall along
/// nearly straight lines, even where hundreds of clusters meet at once.
std::vector<double> extrapolate_fusions(const SearchState& earlier, const SearchState& later);

}  // namespace sonclust::detail
