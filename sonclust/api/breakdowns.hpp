#pragma once

#include <span>
#include <vector>

#include "sonclust/api/moments.hpp"

namespace sonclust::detail {

/// Description::others. For each row of the model, `rows` has its position in the columns.
std::vector<Description::Breakdown> break_down(std::span<const OtherColumn> columns,
                                               std::span<const int> rows,
                                               const Membership& members);

/// Throws InputError unless each column has this many cells, and names every category in them.
void validate(std::span<const OtherColumn> columns, Index rows);

}  // namespace sonclust::detail
