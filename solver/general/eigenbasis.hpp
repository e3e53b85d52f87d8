#pragma once

// The scaling W^2 = eta^2 (2 n n' - J) of a cone has the eigenvalues (eta rho)^2 and (eta / rho)^2,
// with rho = n0 + |n1|, along (1, u) and (1, -u), where u = n1 / |n1|. All others are eta^2.
// Written out as a matrix it loses its smallest eigenvalue to rounding once rho passes 1e4, which
// it does near any solution. In its eigenbasis it is diagonal and exact.
//
// The change of basis reflects the tail so that u lands on its first axis, and then turns the head
// and that axis by 45 degrees.

#include <cmath>
#include <numbers>
#include <span>

#include "socp/cone.hpp"

namespace sonclust::detail::general {

constexpr double kRootHalf = std::numbers::sqrt2 / 2;

/// The turn by 45 degrees, which is its own inverse. It also takes a rotated cone to a plain one.
inline void mix(double& a, double& b) {
  const double sum = (a + b) * kRootHalf;
  b = (a - b) * kRootHalf;
  a = sum;
}

/// Fills the tail of h, such that I - h1 h1' is the reflection, and the eigenvalues.
template <class N, class H>
void find_eigenbasis(N n, double eta, H h, H eigenvalues) {
  const double radius = std::sqrt(tail_dot(n, n));
  const double to_unit = radius > 0 ? 1 / radius : 0;
  const double u_first = radius > 0 ? n[1] * to_unit : 1;
  const double length = std::sqrt(1 + std::abs(u_first));
  h[1] = std::copysign(length, u_first);
  for (std::size_t k = 2; k < n.size(); ++k) {
    h[k] = n[k] * (to_unit / length);
    eigenvalues[k] = eta * eta;
  }
  const double rho_squared = (n[0] + radius) * (n[0] + radius);
  const bool reversed = !std::signbit(u_first);  // The reflection takes u to minus the axis.
  eigenvalues[reversed ? 1 : 0] = eta * eta * rho_squared;
  eigenvalues[reversed ? 0 : 1] = eta * eta / rho_squared;
}

template <class H, class V>
SONCLUST_INLINE void reflect_tail(H h, V v) {
  const double along = tail_dot(h, v);
  for (std::size_t k = 1; k < h.size(); ++k) v[k] -= along * h[k];
}

template <class H, class V>
SONCLUST_INLINE void to_eigenbasis(H h, V v) {
  reflect_tail(h, v);
  mix(v[0], v[1]);
}

template <class H, class V>
SONCLUST_INLINE void from_eigenbasis(H h, V v) {
  mix(v[0], v[1]);
  reflect_tail(h, v);
}

/// to_eigenbasis for every row of a column-major block that has a column for each entry of h.
/// `along` is workspace, as long as a column.
inline void rows_to_eigenbasis(std::span<const double> h, double* block, std::span<double> along) {
  const std::size_t height = along.size();
  for (std::size_t i = 0; i < height; ++i) along[i] = h[1] * block[height + i];
  for (std::size_t k = 2; k < h.size(); ++k) {
    for (std::size_t i = 0; i < height; ++i) along[i] += h[k] * block[k * height + i];
  }
  for (std::size_t k = 1; k < h.size(); ++k) {
    for (std::size_t i = 0; i < height; ++i) block[k * height + i] -= h[k] * along[i];
  }
  for (std::size_t i = 0; i < height; ++i) mix(block[i], block[height + i]);
}

}  // namespace sonclust::detail::general
