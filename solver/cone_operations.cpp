// The public face of socp/cone_algebra.inc, for doubles and a size that is known at run time.

#include <limits>

#include <sonclust/error.hpp>
#include <sonclust/framework.hpp>

#include "socp/cone.hpp"

namespace sonclust {
namespace {

void require_one_cone(std::span<const double> first, std::span<const double> second) {
  if (!first.empty() && first.size() == second.size()) return;
  throw InputError(
      Message("the vectors of a cone need one size of at least 1, but have the sizes {} and {}",
              first.size(), second.size()));
}

bool is_interior(std::span<const double> u) { return u[0] > 0 && detail::determinant(u) > 0; }

}  // namespace

void cone_product(std::span<const double> p, std::span<const double> q, std::span<double> out) {
  require_one_cone(p, q);
  require_one_cone(p, out);
  detail::jordan_product(p, q, out);
}

ConeEigenvalues cone_eigenvalues(std::span<const double> x, std::span<const double> s) {
  require_one_cone(x, s);
  const double product = x[0] * s[0] + detail::tail_dot(x, s);
  if (!is_interior(x) || !is_interior(s) || !(product > 0)) return {-1, 2 * product + 1};
  if (x.size() == 1) return {product, product};
  const double smaller =
      detail::smallest_eigenvalue(product, detail::determinant(x) * detail::determinant(s));
  return {smaller, 2 * product - smaller};
}

double cone_step_to_boundary(std::span<const double> x, std::span<const double> d) {
  require_one_cone(x, d);
  if (!is_interior(x)) return 0;
  const double inverse = detail::inverse_step_to_boundary(x, d);
  return inverse <= 0 ? std::numeric_limits<double>::infinity() : 1 / inverse;
}

bool ConeScaling::compute(std::span<const double> x, std::span<const double> s) {
  require_one_cone(x, s);
  if (!is_interior(x) || !is_interior(s)) return false;
  n_.resize(x.size());
  v_.resize(x.size());
  const auto scalars = detail::nt_scaling(x, s, std::span(n_), std::span(v_));
  eta_ = scalars.eta;
  det_v_ = scalars.det_v;
  return std::isfinite(eta_ + det_v_ + n_[0]);
}

void ConeScaling::apply(std::span<double> h) const {
  require_one_cone(n_, h);
  detail::apply_scaling(std::span(n_), eta_, h, h);
}

void ConeScaling::apply_inverse(std::span<double> h) const {
  require_one_cone(n_, h);
  detail::apply_inverse_scaling(std::span(n_), eta_, h, h);
}

void ConeScaling::divide(std::span<double> r) const {
  require_one_cone(v_, r);
  detail::jordan_divide(r, v(), det_v_, r);
}

}  // namespace sonclust
