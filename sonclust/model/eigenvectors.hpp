#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/workers.hpp"

namespace sonclust::detail {

struct Eigenpairs {
  std::vector<double> values;  ///< In rising order.
  Matrix vectors;              ///< A row of length 1 for each value.
};

/// The largest eigenpairs of a symmetric matrix. `count` sees all eigenvalues, in rising order, and
/// says how many are wanted. This is LAPACK's dsyevd, taken in steps so that it can be interrupted.
Eigenpairs largest_eigenpairs(Matrix symmetric,
                              const std::function<Index(std::span<const double>)>& count,
                              Workers& workers);

}  // namespace sonclust::detail
