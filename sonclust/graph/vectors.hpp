#pragma once

#include <array>
#include <cmath>
#include <type_traits>

// Short vectors of doubles, whose dimension is an int or a constant from with_dimension().
namespace sonclust::detail {

/// The sum of term(k) over the coordinates. A long one is kept in parts, which compilers vectorise.
template <class Dimension, class Term>
[[gnu::always_inline]] inline double sum_over(Dimension d, const Term& term) {
  constexpr int kParts = 8;
  double sum = 0;
  decltype(d + 0) k = 0;
  if (d >= kParts) {
    std::array<double, kParts> parts{};
    for (; k + kParts <= d; k += kParts) {
      for (int part = 0; part < kParts; ++part) parts[part] += term(k + part);
    }
    for (const double part : parts) sum += part;
  }
  for (; k < d; ++k) sum += term(k);
  return sum;
}

template <class Dimension, class Entry>
double length_of(Dimension d, const Entry& entry) {
  return std::sqrt(sum_over(d, [&](int k) {
    const double value = entry(k);
    return value * value;
  }));
}

template <class Dimension>
double squared_length(const double* v, Dimension d) {
  return sum_over(d, [v](int k) { return v[k] * v[k]; });
}

/// How far a multiplier is from the unit sphere.
template <class Dimension>
double room_of(const double* delta, Dimension d) {
  return 1 - std::sqrt(squared_length(delta, d));
}

/// Shortens a multiplier, if need be, until it has this much room.
template <class Dimension>
void make_room(double* delta, Dimension d, double room) {
  const double squared = squared_length(delta, d);
  if (squared <= (1 - room) * (1 - room)) return;
  const double factor = (1 - room) / std::sqrt(squared);
  for (int k = 0; k < d; ++k) delta[k] = std::isfinite(squared) ? factor * delta[k] : 0;
}

}  // namespace sonclust::detail
