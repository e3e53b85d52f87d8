#pragma once

#include <optional>

#include "sonclust/graph/problem.hpp"
#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

/// A close guess at the minimiser, if the graph is one path.
///
/// Write c |y| = min over z >= 0 of |y|^2 / (2 z) + c^2 z / 2 for each edge. For fixed z the
/// problem is that of a Kalman smoother, in which z is the variance of a step, and z = 0 fuses an
/// edge. Given the filters from the left and the right, the best z for one edge has a closed form.
/// So one pass along the path minimises over each z in turn, however long the clusters are. The
/// passes visit only a working set of edges; those whose force exceeds their capacity join it.
std::optional<Solution> descend_on_chain(const Problem& problem, Run& run);

}  // namespace sonclust::detail
