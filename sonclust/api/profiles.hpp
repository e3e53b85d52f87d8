#pragma once

#include <sonclust/fit.hpp>

namespace sonclust::detail {

/// Fit::description. `unscaled` is what Description::values is to be, unless the rows were
/// embedded.
Description describe_clusters(const Fit& fitted, const Request& request, Matrix unscaled);

}  // namespace sonclust::detail
