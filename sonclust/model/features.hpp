#pragma once

#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// Gives each column mean 0 and mean square 1, counting every row once. A constant column becomes
/// 0, and so does one that varies by no more than rounding. Returns the columns of the second kind.
std::vector<Index> standardize(Matrix& data);

/// Gives each row length 1. Throws InputError, naming the row, if one is zero.
void normalize_rows(Matrix& data);

}  // namespace sonclust::detail
