#pragma once

#include <sonclust/table.hpp>

namespace sonclust::detail {

/// Fills each NaN of the table's points from the nearest rows that have that feature: with their
/// mean, or their commonest category. Distances are over the features that both rows have, each in
/// units of its standard deviation. Every row and every feature has some value.
void impute(Table& table);

}  // namespace sonclust::detail
