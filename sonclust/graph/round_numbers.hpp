#pragma once

namespace sonclust::detail {

/// A number between two positive ones, given in either order, with as few decimal digits as can be.
/// A lambda that we choose should be one that a person can read and type back.
double roundest_between(double one, double other);

}  // namespace sonclust::detail
