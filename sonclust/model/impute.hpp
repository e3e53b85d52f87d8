#pragma once

#include <span>
#include <vector>

#include <sonclust/make_model.hpp>

namespace sonclust::detail {

/// Fills each NaN from the nearest rows that have that feature: with their mean, or their commonest
/// category. Distances are over the features that both rows have, each in units of its standard
/// deviation. Every row and every feature has some value. The last features are groups of
/// indicators, one group for each categorical column, and `widths` gives the size of each group.
std::vector<ImputedCell> impute(Matrix& points, std::span<const Index> widths);

}  // namespace sonclust::detail
