#pragma once

// Midpoint-radius arithmetic. Each operation returns a ball that holds the exact result for all
// numbers in its operands' balls. docs/proofs.md has the argument.

#include <cfloat>
#include <cmath>
#include <limits>
#include <vector>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    __FINITE_MATH_ONLY__ || FLT_EVAL_METHOD != 0
#error "The checker needs IEEE 754 arithmetic: build without -ffast-math or any of its parts."
#endif

// Clang announces -ffast-math, but not its parts.
#if defined(__clang__) && defined(__x86_64__)
#pragma float_control(precise, on)
#elif defined(__clang__)
#pragma clang fp reassociate(off)
#endif

namespace sonclust::detail::checker {

// Binary128 is IEEE binary128. Both square roots are correctly rounded.
inline double square_root(double x) { return std::sqrt(x); }
#if LDBL_MANT_DIG == 113
using Binary128 = long double;
inline Binary128 square_root(Binary128 x) { return std::sqrt(x); }
#else
using Binary128 = __float128;
// The C library's, by its symbol. Under -fno-math-errno, Clang 14 and 16 compile
// __builtin_sqrtf128 into a call of sqrtl, which takes another format and gives a wrong root.
Binary128 square_root(Binary128 x) noexcept asm("sqrtf128");
#endif

/// `unit` bounds the relative error of one rounding of a midpoint. `tiny` is far above any error of
/// underflow, and keeps radii away from the subnormal numbers, which are slow.
template <class Real>
struct Format {
  using Radius = double;
  static constexpr Radius unit = 0x1p-53;
  static constexpr Radius tiny = 0x1p-960;
  static constexpr Radius root_of_tiny = 0x1p-480;
};

template <>
struct Format<Binary128> {
  using Radius = long double;  // The range of Binary128, but in hardware on x86.
  static constexpr Radius unit = 0x1p-113L;
  static constexpr Radius tiny = 0x1p-16000L;
  static constexpr Radius root_of_tiny = 0x1p-8000L;
};

// The x87's extended format has 11 more bits than double, at a tenth of the cost of Binary128.
#if LDBL_MANT_DIG == 64
#define SONCLUST_HAS_BINARY80
using Binary80 = long double;
inline Binary80 square_root(Binary80 x) { return std::sqrt(x); }
inline long double magnitude(Binary80 x) { return std::abs(x); }
inline Binary80 opaque(Binary80 x) { return x; }  // The x87 cannot fuse operations.

template <>
struct Format<Binary80> : Format<Binary128> {
  static constexpr Radius unit = 0x1p-64L;
};
#endif

inline double magnitude(double x) { return std::abs(x); }
inline long double magnitude(Binary128 x) { return std::abs(static_cast<long double>(x)); }

/// An upper bound on a formula in non-negative numbers, from its value after at most 30 roundings.
inline double up(double x) { return x * (1 + 0x1p-48) + Format<double>::tiny; }
inline long double up(long double x) { return x * (1 + 0x1p-48) + Format<Binary128>::tiny; }

/// Hides where a product came from, so that no compiler can fuse it into a later addition.
template <class Real>
Real opaque(Real x) {
#ifdef __x86_64__
  asm("" : "+x"(x));
#else
  asm("" : "+m"(x));
#endif
  return x;
}

/// The numbers within `radius` of `mid`. After an overflow or an undefined operation the radius is
/// infinite or NaN: such a ball says nothing, nor does any ball computed from it.
template <class Real>
struct Ball {
  using Radius = typename Format<Real>::Radius;

  Real mid = 0;
  Radius radius = 0;

  Ball() = default;
  Ball(double exact) : mid(exact) {}
  Ball(Real midpoint, Radius bound) : mid(midpoint), radius(bound) {}

  static Ball unknown() { return {0, std::numeric_limits<Radius>::infinity()}; }

  /// The result of one rounded operation, given the error that its operands pass on.
  static Ball rounded(Real result, Radius inherited) {
    return {result, up(inherited + Format<Real>::unit * magnitude(result))};
  }

  bool is_known() const { return radius < std::numeric_limits<Radius>::infinity(); }
  bool is_positive() const { return mid > static_cast<Real>(radius); }
  /// A positive upper bound, which is never NaN.
  Radius bound() const { return is_known() ? up(magnitude(mid) + radius) : unknown().radius; }

  friend Ball operator-(Ball a) { return {-a.mid, a.radius}; }
  friend Ball operator+(Ball a, Ball b) { return rounded(a.mid + b.mid, a.radius + b.radius); }
  friend Ball operator-(Ball a, Ball b) { return rounded(a.mid - b.mid, a.radius + b.radius); }
  friend Ball operator*(Ball a, Ball b) {
    return rounded(opaque(a.mid * b.mid),
                   (magnitude(a.mid) + a.radius) * b.radius + magnitude(b.mid) * a.radius);
  }
  Ball& operator+=(Ball b) { return *this = *this + b; }

  /// 1 / a, for a positive number.
  friend Ball inverse(Ball a) {
    if (!a.is_positive()) return unknown();
    const Real result = 1 / a.mid;
    const Radius relative = a.radius / magnitude(a.mid - static_cast<Real>(a.radius));
    return rounded(result, magnitude(result) * relative);
  }

  /// For a number known not to be negative, though its ball may reach below zero.
  friend Ball sqrt(Ball a) {
    const Real result = a.mid > 0 ? square_root(a.mid) : 0;
    return rounded(result, a.is_positive() ? a.radius / magnitude(result) : std::sqrt(a.radius));
  }

  friend Ball max(Ball a, Ball b) {
    if (!a.is_known() || !b.is_known()) return unknown();
    return {a.mid > b.mid ? a.mid : b.mid, a.radius > b.radius ? a.radius : b.radius};
  }

  /// True only if it holds for all numbers in the two balls.
  friend bool surely_less(Ball a, Ball b) { return (b - a).is_positive(); }
};

template <class Real>
using Balls = std::vector<Ball<Real>>;

}  // namespace sonclust::detail::checker
