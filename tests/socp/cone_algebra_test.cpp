#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <vector>

#include "socp/cone.hpp"

namespace sonclust::detail {
namespace {

using Vector = std::vector<double>;

Vector random_vector(std::size_t size, std::mt19937& random) {
  Vector v(size);
  for (double& entry : v) entry = std::normal_distribution()(random);
  return v;
}

double margin(const Vector& v) { return v[0] - root(tail_dot(std::span(v), std::span(v))); }

Vector interior_point(std::size_t size, std::mt19937& random) {
  Vector v = random_vector(size, random);
  v[0] += std::pow(10, std::uniform_real_distribution(-3.0, 1.0)(random)) - margin(v);
  return v;
}

void check_close(const Vector& a, const Vector& b) {
  for (std::size_t k = 0; k < a.size(); ++k) CHECK(a[k] == doctest::Approx(b[k]).epsilon(1e-9));
}

/// Calls check(x, s, h) with two interior points and any vector, in cones of several sizes.
template <class Check>
void for_random_cones(const Check& check) {
  std::mt19937 random(1);
  for (std::size_t trial = 0; trial < 100; ++trial) {
    const std::size_t size = 2 + trial % 7;
    const Vector x = interior_point(size, random);
    const Vector s = interior_point(size, random);
    check(x, s, random_vector(size, random));
  }
}

}  // namespace

TEST_CASE("the Nesterov-Todd scaling has W s = W^-1 x = v and W^2 = eta^2 (2 n n' - J)") {
  for_random_cones([](const Vector& x, const Vector& s, const Vector& h) {
    Vector n(x.size()), v(x.size()), out(x.size());
    const auto [eta, det_v] = nt_scaling(std::span(x), std::span(s), std::span(n), std::span(v));
    CHECK(determinant(std::span(n)) == doctest::Approx(1).epsilon(1e-9));
    CHECK(determinant(std::span(v)) == doctest::Approx(det_v).epsilon(1e-9));
    apply_scaling(std::span(n), eta, std::span(s), std::span(out));
    check_close(out, v);
    apply_inverse_scaling(std::span(n), eta, std::span(x), std::span(out));
    check_close(out, v);

    Vector expected = h;
    expected[0] = -h[0];
    const double along = n[0] * h[0] + tail_dot(std::span(n), std::span(h));
    for (std::size_t k = 0; k < h.size(); ++k) {
      expected[k] = eta * eta * (2 * along * n[k] + expected[k]);
    }
    apply_scaling(std::span(n), eta, std::span(h), std::span(out));
    apply_scaling(std::span(n), eta, std::span(out), std::span(out));
    check_close(out, expected);
  });
}

TEST_CASE("Jordan division undoes the Jordan product") {
  for_random_cones([](const Vector& v, const Vector&, const Vector& h) {
    Vector out = h;
    jordan_product(std::span(v), std::span(out), std::span(out));
    jordan_divide(std::span(out), std::span(v), determinant(std::span(v)), std::span(out));
    check_close(out, h);
  });
}

TEST_CASE("the smallest eigenvalue is that of v o v") {
  for_random_cones([](const Vector& x, const Vector& s, const Vector&) {
    Vector n(x.size()), v(x.size());
    nt_scaling(std::span(x), std::span(s), std::span(n), std::span(v));
    const double product = x[0] * s[0] + tail_dot(std::span(x), std::span(s));
    const double least =
        smallest_eigenvalue(product, determinant(std::span(x)) * determinant(std::span(s)));
    CHECK(least / (margin(v) * margin(v)) == doctest::Approx(1).epsilon(1e-7));
  });
}

TEST_CASE("the step to the boundary ends on the boundary") {
  for_random_cones([](const Vector& x, const Vector& inward, const Vector& d) {
    CHECK(inverse_step_to_boundary(std::span(x), std::span(inward)) <= 0);
    const double inverse = inverse_step_to_boundary(std::span(x), std::span(d));
    REQUIRE((inverse > 0) == (margin(d) < 0));
    if (inverse <= 0) return;
    Vector end = x;
    for (std::size_t k = 0; k < x.size(); ++k) end[k] += d[k] / inverse;
    CHECK(std::abs(margin(end)) < 1e-9 * (1 + end[0]));
  });
}

}  // namespace sonclust::detail
