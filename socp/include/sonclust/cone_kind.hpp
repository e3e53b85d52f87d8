#pragma once

#include <sonclust/matrix.hpp>

namespace sonclust {

/// What a block u of consecutive slacks must satisfy.
enum class ConeKind {
  zero,          ///< u = 0.
  nonnegative,   ///< u >= 0.
  second_order,  ///< u0 >= |(u1, u2, ...)|.
  rotated,       ///< 2 u0 u1 >= |(u2, u3, ...)|^2, with u0 >= 0 and u1 >= 0.
};

/// A cone may be empty. A rotated cone cannot have size 1.
struct Cone {
  ConeKind kind = ConeKind::zero;
  Index size = 0;

  friend bool operator==(const Cone&, const Cone&) = default;
};

}  // namespace sonclust
