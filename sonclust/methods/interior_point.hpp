#pragma once

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// Follows the central path of the problem's cone program with the run's step rule, until the
/// stop test is satisfied, a limit is hit or the precision gives out. Returns the last iterate with
/// its guess. Some edge must join two different points.
template <class Scalar>
Attempt run_interior_point(const Problem& problem, Run& run, const StopTest& stop_test);

}  // namespace sonclust::detail
