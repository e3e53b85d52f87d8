#pragma once

#include <span>

#include "base/workers.hpp"

namespace sonclust::detail {

/// Overwrites the lower triangle of a column-major matrix with its Cholesky factor. False if the
/// matrix is not numerically positive definite. The result does not depend on the threads.
bool dense_factorize(std::span<double> matrix, Index order, Workers& workers);

/// Solves with that factor, in place. `sides` has `order` rows, stored row by row.
void dense_solve(std::span<const double> factor, Index order, std::span<double> sides);

}  // namespace sonclust::detail
