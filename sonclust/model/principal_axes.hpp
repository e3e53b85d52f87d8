#pragma once

#include <vector>

#include "base/workers.hpp"

namespace sonclust::detail {

/// Estimates from a sample need no more rows than this.
constexpr Index kMostSampledRows = 4096;

/// The centred rows on their leading principal axes, of which there are at most 128, in a unit that
/// makes a typical row about 1 long. The result is the same to the last bit on every machine.
///
/// The axes come from the first kMostSampledRows rows, so those should be a fair sample. A far row
/// counts there as if it were nearer, so that a few huge cells do not take the axes.
Matrix principal_coordinates(const Matrix& rows, Workers& workers);

}  // namespace sonclust::detail
