#pragma once

#include <sonclust/fit.hpp>

#include "convert.hpp"

namespace sonclust::r {

/// For summary.R. Each is NULL if the fit lacks that part.
cpp11::sexp describe_clusters(const Fit& fitted);
cpp11::sexp describe_stability(const Fit& fitted);

}  // namespace sonclust::r
