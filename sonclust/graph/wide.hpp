#pragma once

#include <qd/dd_real.h>

#include <cmath>
#include <type_traits>

namespace sonclust::detail {

/// Double-double: an unevaluated sum of two doubles, good to about 32 digits.
using Wide = dd_real;

inline double high_part(double x) { return x; }
inline double high_part(const Wide& x) { return x.x[0]; }
inline double low_part(double /*x*/) { return 0; }
inline double low_part(const Wide& x) { return x.x[1]; }

/// x in the given scalar type.
template <class Scalar>
Scalar rounded(const Wide& x) {
  if constexpr (std::is_same_v<Scalar, Wide>) {
    return x;
  } else {
    return high_part(x);
  }
}

/// x - y, accurate relative to the difference however close the two are.
template <class Scalar>
Scalar difference(const Wide& x, const Wide& y) {
  if constexpr (std::is_same_v<Scalar, Wide>) {
    return Wide::ieee_add(x, -y);
  } else {
    return (high_part(x) - high_part(y)) + (low_part(x) - low_part(y));
  }
}

/// The library's own square root would print a complaint about a negative number.
inline Wide root(const Wide& x) {
  return high_part(x) > 0 ? sqrt(x) : Wide(std::sqrt(high_part(x)));
}
inline Wide larger(const Wide& x, const Wide& y) { return x > y ? x : y; }
inline Wide smaller(const Wide& x, const Wide& y) { return x < y ? x : y; }

}  // namespace sonclust::detail
