#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include <boost/multiprecision/cpp_int.hpp>

namespace sonclust::detail::checker {

/// Of any size. Up to 256 bits, which is nearly always enough, it needs no allocation.
using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<256, 0>,
                                              boost::multiprecision::et_off>;

/// The binary digits of its magnitude.
inline int bit_length(const Integer& n) {
  return n.is_zero() ? 0 : static_cast<int>(msb(abs(n))) + 1;
}

/// mantissa * 2^exponent. Every double is one, and sums and products of them are exact.
struct Dyadic {
  Integer mantissa;
  int exponent = 0;

  Dyadic() = default;
  Dyadic(Integer digits, int power) : mantissa(std::move(digits)), exponent(power) {}
  /// Of a finite number. Its trailing zeros are dropped, so that whole numbers stay short.
  Dyadic(double value) {
    if (value == 0) return;
    const auto digits = static_cast<std::int64_t>(std::frexp(value, &exponent) * 0x1p53);
    const int zeros = std::countr_zero(static_cast<std::uint64_t>(digits));
    mantissa = digits >> zeros;
    exponent += zeros - 53;
  }

  int sign() const { return mantissa.sign(); }

  /// As a whole number of units 2^unit, which must not be larger than its own.
  Integer in_units(int unit) const {
    if (sign() == 0 || unit == exponent) return mantissa;
    return sign() > 0 ? mantissa << (exponent - unit) : -(-mantissa << (exponent - unit));
  }

  Dyadic& operator+=(const Dyadic& other) {
    if (other.sign() == 0) return *this;
    if (sign() == 0 || other.exponent < exponent)
      *this = {in_units(other.exponent), other.exponent};
    mantissa += other.in_units(exponent);
    return *this;
  }
  Dyadic& operator-=(const Dyadic& other) { return *this += -other; }

  friend Dyadic operator-(const Dyadic& a) { return {-a.mantissa, a.exponent}; }
  friend Dyadic operator+(Dyadic a, const Dyadic& b) { return a += b; }
  friend Dyadic operator-(Dyadic a, const Dyadic& b) { return a -= b; }
  friend Dyadic operator*(const Dyadic& a, const Dyadic& b) {
    return {a.mantissa * b.mantissa, a.exponent + b.exponent};
  }
  friend Dyadic abs(const Dyadic& a) { return {abs(a.mantissa), a.exponent}; }
  friend bool operator<(const Dyadic& a, const Dyadic& b) { return (a - b).sign() < 0; }

  /// Within a relative 2^-63. A long double has the range for any product of a few doubles.
  long double approximately() const {
    const int dropped = std::max(bit_length(mantissa) - 64, 0);
    const auto top = static_cast<std::uint64_t>(abs(mantissa) >> dropped);
    return sign() * std::ldexp(static_cast<long double>(top), exponent + dropped);
  }
};

/// Within a relative 2^-61.
inline long double ratio(const Dyadic& a, const Dyadic& b) {
  return a.approximately() / b.approximately();
}

}  // namespace sonclust::detail::checker
