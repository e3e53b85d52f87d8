#pragma once

#include "socp/sparse_columns.hpp"

namespace sonclust::detail::general {

/// Throws InputError unless the symmetric matrix P, given whole, is positive semidefinite up to
/// rounding: scaled to a unit diagonal, it may have no eigenvalue below -1e-9.
void require_positive_semidefinite(const SparseColumns& p);

}  // namespace sonclust::detail::general
