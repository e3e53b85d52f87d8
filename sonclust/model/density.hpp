#pragma once

#include <vector>

#include "base/workers.hpp"

namespace sonclust::detail {

/// For each row, a positive estimate of the density of the rows there, with mean 1. It does not
/// depend on the scale of the data.
std::vector<double> relative_densities(const Matrix& data, Workers& workers);

}  // namespace sonclust::detail
