#pragma once

#include <span>
#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// For each of these distinct points, a positive estimate of the density there, with mean 1. It
/// does not depend on the scale of the data.
std::vector<double> relative_densities(const PointSet& points, Workers& workers);

}  // namespace sonclust::detail
