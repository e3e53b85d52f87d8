#pragma once

#include "socp/sparse_columns.hpp"

namespace sonclust::detail::general {

/// Throws InputError unless the symmetric matrix P, given whole, is positive semidefinite up to
/// rounding. With noise_in(p) added to its diagonal, and scaled to a unit diagonal, it must become
/// positive definite when 5e-6 of each row's absolute sum is added to the diagonal.
void require_positive_semidefinite(const SparseColumns& p);

}  // namespace sonclust::detail::general
