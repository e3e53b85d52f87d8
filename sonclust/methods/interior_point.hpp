#pragma once

#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

/// Follows the central path of the problem's cone program with the run's step rule, until the
/// watcher is satisfied, a limit is hit or the precision gives out. Returns the last iterate with
/// its guess. Some edge must join two different points.
template <class Scalar>
Solution run_interior_point(const Problem& problem, Run& run, const Watcher& watcher);

}  // namespace sonclust::detail
