#pragma once

#include <qd/dd_real.h>

#include <cmath>
#include <type_traits>

namespace sonclust::detail {

/// Double-double: an unevaluated sum of two doubles, good to about 32 digits.
using Extended = dd_real;

inline double high_part(double x) { return x; }
inline double high_part(const Extended& x) { return x.x[0]; }
inline double low_part(double /*x*/) { return 0; }
inline double low_part(const Extended& x) { return x.x[1]; }

/// x in the given scalar type.
template <class Scalar>
Scalar rounded(const Extended& x) {
  if constexpr (std::is_same_v<Scalar, Extended>) {
    return x;
  } else {
    return high_part(x);
  }
}

/// x - y, accurate relative to the difference however close the two are.
template <class Scalar>
Scalar difference(const Extended& x, const Extended& y) {
  if constexpr (std::is_same_v<Scalar, Extended>) {
    return Extended::ieee_add(x, -y);
  } else {
    return (high_part(x) - high_part(y)) + (low_part(x) - low_part(y));
  }
}

/// The library's own square root would print a complaint about a negative number.
inline Extended root(const Extended& x) {
  return high_part(x) > 0 ? sqrt(x) : Extended(std::sqrt(high_part(x)));
}
inline Extended larger(const Extended& x, const Extended& y) { return x > y ? x : y; }
inline Extended smaller(const Extended& x, const Extended& y) { return x < y ? x : y; }

}  // namespace sonclust::detail
