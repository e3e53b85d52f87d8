#pragma once

#include <sonclust/fit.hpp>

#include "convert.hpp"

namespace sonclust::r {

/// For summary.R. It is NULL if the fit has no description.
cpp11::sexp describe_clusters(const Fit& fitted);

}  // namespace sonclust::r
