#pragma once

#include <span>
#include <vector>

#include <sonclust/data.hpp>

#include "base/workers.hpp"

namespace sonclust::detail {

/// Nearest-neighbour imputation: fills each NaN from the nearest rows that have that feature, which
/// we call its donors, with their mean or their commonest category. Distances are over the features
/// that both rows have, each in units of its standard deviation. Every row and every feature must
/// have some value.
std::vector<ImputedCell> impute(Matrix& points, std::span<const Feature> features,
                                Workers& workers);

}  // namespace sonclust::detail
