#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <type_traits>

/// For the small functions of inner loops, whose vectors must stay in registers.
#ifdef __OPTIMIZE__
#define SONCLUST_INLINE inline __attribute__((always_inline))
#else
#define SONCLUST_INLINE inline
#endif

namespace sonclust::detail {

// What the cone algebra asks of an entry, beside arithmetic. Other entry types overload these.
inline double root(double x) { return std::sqrt(x); }
inline double larger(double x, double y) { return x > y ? x : y; }
inline double smaller(double x, double y) { return x < y ? x : y; }

#include "socp/cone_algebra.inc"

}  // namespace sonclust::detail
