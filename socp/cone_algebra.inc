// The algebra of one second-order cone {(v0, v1) : v0 >= |v1|}.
//
// A vector is a span, of fixed or dynamic extent, whose entry 0 is the head v0. An entry is a
// double, a double-double, or a pack that holds one lane for each of several cones; so nothing here
// branches on a value. Code for a vector instruction set has to be compiled inside that set's
// namespace, which is why this file has no guard and no namespace. Include "socp/cone.hpp" instead.

template <class Vector>
using EntryOf = std::remove_cv_t<typename Vector::element_type>;

/// p1 . q1
template <class P, class Q>
SONCLUST_INLINE EntryOf<P> tail_dot(P p, Q q) {
  EntryOf<P> sum = 0.0;
  for (std::size_t k = 1; k < p.size(); ++k) sum += p[k] * q[k];
  return sum;
}

/// v0^2 - |v1|^2, factored so that the small difference is formed before anything is squared.
template <class Vector>
SONCLUST_INLINE EntryOf<Vector> determinant(Vector v) {
  const auto radius = root(tail_dot(v, v));
  return (v[0] - radius) * (v[0] + radius);
}

/// out = p o q = (p . q, p0 q1 + q0 p1). `out` may be either argument.
template <class P, class Q, class Out>
SONCLUST_INLINE void jordan_product(P p, Q q, Out out) {
  const auto head = p[0] * q[0] + tail_dot(p, q);
  for (std::size_t k = 1; k < p.size(); ++k) out[k] = p[0] * q[k] + q[0] * p[k];
  out[0] = head;
}

/// Solves v o out = r. The caller gives det v, which it knows better than v's entries do.
/// `out` may be `r`.
template <class V, class R, class Out>
SONCLUST_INLINE void jordan_divide(R r, V v, const EntryOf<V>& det_v, Out out) {
  const auto head = (v[0] * r[0] - tail_dot(v, r)) / det_v;
  const auto inverse = 1.0 / v[0];
  for (std::size_t k = 1; k < v.size(); ++k) out[k] = (r[k] - head * v[k]) * inverse;
  out[0] = head;
}

/// The numbers that go with the vectors n and v of a Nesterov-Todd scaling.
template <class T>
struct NtScalars {
  T eta;
  T det_v;
};

/// The Nesterov-Todd scaling of interior points x and s: the W with W s = W^-1 x = v, where
/// W^2 = eta^2 (2 n n' - J), J = diag(1, -I) and det n = 1. Fills n and v.
template <class X, class S, class N, class V>
SONCLUST_INLINE NtScalars<EntryOf<X>> nt_scaling(X x, S s, N n, V v) {
  const auto size_x = root(determinant(x));
  const auto size_s = root(determinant(s));
  const auto det_v = size_x * size_s;
  const auto inverse_det = 1.0 / det_v;
  const auto to_unit_x = size_s * inverse_det;
  const auto to_unit_s = size_x * inverse_det;
  const auto gamma = root(0.5 + 0.5 * inverse_det * (x[0] * s[0] + tail_dot(x, s)));
  const auto size_v = root(det_v);
  const auto x0 = x[0] * to_unit_x;
  const auto s0 = s[0] * to_unit_s;
  const auto to_n = 0.5 / gamma;
  // Forming v as W s would cancel entries of size n0^2; this closed form has terms of size n0.
  const auto to_v = size_v / (x0 + s0 + 2.0 * gamma);
  for (std::size_t k = 1; k < x.size(); ++k) {
    const auto xk = x[k] * to_unit_x;
    const auto sk = s[k] * to_unit_s;
    n[k] = (xk - sk) * to_n;
    v[k] = ((gamma + s0) * xk + (gamma + x0) * sk) * to_v;
  }
  n[0] = (x0 + s0) * to_n;
  v[0] = gamma * size_v;
  return {size_v * to_unit_s, det_v};
}

/// out = factor * (the hyperbolic rotation that takes (1, 0) to (n0, sign n1)) h. `out` may be `h`.
template <class N, class H, class Out>
SONCLUST_INLINE void rotate(N n, double sign, const EntryOf<N>& factor, H h, Out out) {
  const auto along = sign * tail_dot(n, h);
  const auto shift = sign * (h[0] + along / (1.0 + n[0]));
  out[0] = factor * (n[0] * h[0] + along);
  for (std::size_t k = 1; k < n.size(); ++k) out[k] = factor * (h[k] + shift * n[k]);
}

/// out = W h
template <class N, class H, class Out>
SONCLUST_INLINE void apply_scaling(N n, const EntryOf<N>& eta, H h, Out out) {
  rotate(n, 1.0, eta, h, out);
}

/// out = W^-1 h
template <class N, class H, class Out>
SONCLUST_INLINE void apply_inverse_scaling(N n, const EntryOf<N>& eta, H h, Out out) {
  rotate(n, -1.0, 1.0 / eta, h, out);
}

/// The smaller eigenvalue of v o v, from product = x . s and det_product = det x det s. The two
/// eigenvalues sum to 2 product; this is the root of their quadratic that does not cancel.
template <class T>
SONCLUST_INLINE T smallest_eigenvalue(const T& product, const T& det_product) {
  return det_product / (product + root(larger(product * product - det_product, T(0.0))));
}

/// The reciprocal of the longest step from the interior point x along d that stays in the cone;
/// zero or less if there is no limit. It is minus the least eigenvalue of d, once x is rotated onto
/// the axis, and so needs no case analysis.
template <class X, class D>
SONCLUST_INLINE EntryOf<X> inverse_step_to_boundary(X x, D d) {
  const auto to_unit = 1.0 / root(determinant(x));
  const auto head = (x[0] * d[0] - tail_dot(x, d)) * to_unit;
  const auto shift = (head + d[0]) / (x[0] * to_unit + 1.0) * to_unit;
  EntryOf<X> tail_squared = 0.0;
  for (std::size_t k = 1; k < x.size(); ++k) {
    const auto entry = d[k] - shift * x[k];
    tail_squared += entry * entry;
  }
  return (root(tail_squared) - head) * to_unit;
}
