// Kinds of program on which a solver's scaling, regularisation or idea of a proof is what fails.

#include <doctest/doctest.h>

#include <cmath>

#include <sonclust/error.hpp>

#include "tests/solver/programs.hpp"

namespace sonclust::testing {
namespace {

using enum ConeKind;
using enum ConeStatus;

/// x^2 <= t over the variables (x, t), as (t + 1, t - 1, 2x), and then these inequalities.
ConeProgram with_square(const std::vector<double>& c, const Rows& rows = {},
                        const std::vector<double>& bounds = {}) {
  Rows a{{0, -1}, {0, -1}, {-2, 0}};
  std::vector<double> b{1, -1, 0};
  a.insert(a.end(), rows.begin(), rows.end());
  b.insert(b.end(), bounds.begin(), bounds.end());
  return linear_objective(c, a, b, {{second_order, 3}, {nonnegative, std::ssize(rows)}});
}

void check_optimum(const ConeProgram& program, double objective) {
  const ConeSolution solution = solve(program);
  REQUIRE(solution.status == optimal);
  CHECK(solution.objective / objective == doctest::Approx(1).epsilon(1e-6));
}

}  // namespace

TEST_CASE("a square in disguise is solved at any scale") {
  for (int decades = -15; decades <= 15; decades += 3) {
    CAPTURE(decades);
    const double size = std::pow(10, decades);
    check_optimum(with_square({-1, 1 / (4 * size)}), -size);
    check_optimum(with_square({-1, 0}, {{0, 1}}, {size * size}), -size);
    check_optimum(with_square({0, 1}, {{-1, 0}}, {-size}), size * size);
    CHECK(solve(with_square({1, 0}, {{0, 1}, {-1, 0}}, {size * size, -2 * size})).status ==
          primal_infeasible);
    CHECK(solve(with_square({-1, -1}, {{1, 0}}, {size})).status == dual_infeasible);
  }
}

TEST_CASE("the answer to a disguised cone is given in the rows as they were written") {
  for (const double sign : {1, -1}) {
    const Rows twin_second{{0, -1}, {0, -sign}, {-2, 0}};
    const Rows twin_last{{0, -1}, {-2, 0}, {0, -sign}};
    const std::vector<Cone> cone{{second_order, 3}};
    check_solves(linear_objective({-6, 1}, twin_second, {1, -sign, 0}, cone), optimal, -9);
    check_solves(linear_objective({-6, 1}, twin_last, {1, 0, -sign}, cone), optimal, -9);
  }
}

TEST_CASE("a program that is unbounded along a parabola is said to be, if only inaccurately") {
  CHECK(solve(with_square({-1, 0})).status == dual_infeasible_inaccurate);
}

TEST_CASE("an infeasible program is called so although it has a ray") {
  for (const double gap : {1.0, 1e-3, 1e-6}) {
    const Rows a{{1, 0}, {-1, 0}, {0, -1}};
    check_solves(linear_objective({0, -1e3}, a, {1, -1 - gap, 0}, {{nonnegative, 3}}),
                 primal_infeasible);
    check_solves(linear_objective({0, -1e3}, a, {1, -1 + gap, 0}, {{nonnegative, 3}}),
                 dual_infeasible);
  }
}

TEST_CASE("a long chain of nearly dependent constraints") {
  // The convex sequence nearest to a concave parabola is its mean.
  constexpr int kLength = 4000;
  ConeProgram program;
  program.c.resize(kLength);
  for (int j = 0; j < kLength; ++j) program.c[j] = std::pow(2.0 * j / (kLength - 1) - 1, 2);
  program.P.resize(kLength, kLength);
  program.P.setIdentity();
  program.A.resize(kLength - 2, kLength);
  program.A.reserve(Eigen::VectorXi::Constant(kLength, 3));
  for (int i = 0; i < kLength - 2; ++i) {
    for (int k = 0; k < 3; ++k) program.A.insert(i, i + k) = k == 1 ? 2 : -1;
  }
  program.b.setZero(kLength - 2);
  program.cones = {{nonnegative, kLength - 2}};
  check_optimum(program, -kLength * std::pow(program.c.mean(), 2) / 2);
}

TEST_CASE("a semidefinite P may have been rounded to six digits, but no further") {
  ConeProgram program = linear_objective({0, 0}, {{1, 1}, {-1, 0}, {0, -1}}, {1, 0, 0},
                                         {{zero, 1}, {nonnegative, 2}});
  for (const double entry : {double{0.1F}, 0.1000004}) {
    program.P = sparse({{1, entry}, {entry, double{0.01F}}}, 2);
    check_solves(program, optimal, 0.005);
  }
  program.P = sparse({{1, 0.10001}, {0.10001, 0.01}}, 2);
  CHECK_THROWS_WITH_AS(solve(program), doctest::Contains("not positive semidefinite"), InputError);
}

}  // namespace sonclust::testing
