// Small programs of the kinds that break solvers. Each must get its answer or a clear refusal.

#include <doctest/doctest.h>

#include <cmath>

#include <sonclust/error.hpp>

#include "tests/solver/programs.hpp"

namespace sonclust::testing {

using enum ConeKind;
using enum ConeStatus;

TEST_CASE("no variables") {
  check_solves({.constant = 3}, optimal, 3);
  check_solves(linear_objective({}, {{}, {}}, {0, 2}, {{zero, 1}, {nonnegative, 1}}), optimal);
  check_solves(linear_objective({}, {{}, {}, {}}, {5, 3, 4}, {{second_order, 3}}), optimal);
  check_solves(linear_objective({}, {{}}, {-1e-20}, {{nonnegative, 1}}), primal_infeasible);
  check_solves(linear_objective({}, {{}}, {2}, {{zero, 1}}), primal_infeasible);
  check_solves(linear_objective({}, {{}, {}}, {1, 2}, {{second_order, 2}}), primal_infeasible);
}

TEST_CASE("no constraints") {
  check_solves(linear_objective({0, 0}, {}, {}, {}), optimal);
  ConeProgram program = linear_objective({1, -2}, {}, {}, {});
  check_solves(program, dual_infeasible);
  program.P = sparse({{2, 0}, {0, 4}}, 2);
  check_solves(program, optimal, -0.75);
  program.P = sparse({{1, 1}, {1, 1}}, 2);
  check_solves(program, dual_infeasible);
}

TEST_CASE("empty rows and columns") {
  const Rows a{{-1, 0}, {0, 0}, {0, 0}};
  const std::vector<Cone> cones{{nonnegative, 2}, {zero, 1}};
  CHECK(check_solves(linear_objective({1, 0}, a, {-1, 7, 0}, cones), optimal, 1).s[1] ==
        doctest::Approx(7));
  check_solves(linear_objective({1, 1e-12}, a, {-1, 7, 0}, cones), dual_infeasible);
  check_solves(linear_objective({1, 0}, a, {-1, -7, 0}, cones), primal_infeasible);
  check_solves(linear_objective({1, 0}, a, {-1, 7, 1e-7}, cones), primal_infeasible);
  const ConeProgram slight = linear_objective({1, 0}, a, {-1, 7, 1e-12}, cones);
  CHECK(check_solves(slight, optimal, 1).primal_residual >= 1e-12);
  check_solves(slight, primal_infeasible, 0, {.feasibility_tolerance = 1e-13});
}

TEST_CASE("cones of size 0, 1 and 2") {
  const std::vector<Cone> cones{{zero, 0},       {second_order, 0}, {second_order, 1},
                                {rotated, 0},    {second_order, 2}, {rotated, 2},
                                {nonnegative, 0}};
  // x0 >= 1, x1 >= |x0 - 3|, and x2 >= 4 with x0 >= 0.
  const Rows a{{-1, 0, 0}, {0, -1, 0}, {-1, 0, 0}, {0, 0, -1}, {-1, 0, 0}};
  check_solves(linear_objective({2, 1, 1}, a, {-1, 0, -3, -4, 0}, cones), optimal, 8);
}

TEST_CASE("a zero objective") {
  const Rows a{{0, 0}, {-1, 0}, {0, -1}, {-1, -1}};
  const std::vector<Cone> cones{{second_order, 3}, {nonnegative, 1}};
  check_solves(linear_objective({0, 0}, a, {1, 0, 0, -1.4}, cones), optimal);
  check_solves(linear_objective({0, 0}, a, {1, 0, 0, -1.42}, cones), primal_infeasible);
}

TEST_CASE("repeated and dependent equalities") {
  const Rows a{{1, 1, 0}, {1, 1, 0}, {0, 1, 1}, {1, 2, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
  const std::vector<Cone> cones{{zero, 4}, {nonnegative, 3}};
  check_solves(linear_objective({1, 3, 1}, a, {1, 1, 2, 3, 0, 0, 0}, cones), optimal, 3);
  check_solves(linear_objective({1, 3, 1}, a, {1, 1, 2, 3.001, 0, 0, 0}, cones), primal_infeasible);
  const Rows thirds{{0.1, 0.2}, {0.1 * 3, 0.2 * 3}};  // Dependent only up to rounding.
  check_solves(linear_objective({1, 2}, thirds, {0.7, 0.7 * 3}, {{zero, 2}}), optimal, 7);
}

TEST_CASE("infinite and huge bounds") {
  for (const double bound : {1e6, 1e12, 1e20, 1e30, 1e300, kInfinity}) {
    CAPTURE(bound);
    const Rows a{{1, 0}, {0, 1}, {-1, -1}, {-1, 1}};
    const ConeSolution solution = check_solves(
        linear_objective({2, 1}, a, {bound, bound, -1, 0}, {{nonnegative, 4}}), optimal, 1.5);
    CHECK((solution.s[0] >= bound / 2 && solution.z[0] < 1e-6));
    check_solves(linear_objective({1}, {{1}, {1}, {-1}}, {bound, 1, -2}, {{nonnegative, 3}}),
                 primal_infeasible);
  }
  check_solves(linear_objective({-1}, {{1}}, {kInfinity}, {{nonnegative, 1}}), dual_infeasible);
}

TEST_CASE("offsets that differ by many powers of ten") {
  for (const double far : {1e6, 1e9, 1e12, 1e15, 1e20}) {
    CAPTURE(far);
    const std::vector<Cone> three{{nonnegative, 3}};
    const Rows a{{-1, 0}, {0, -1}, {0, 1}};
    // A solution that is far away is not a missing one, and does not hide a small contradiction.
    check_solves(linear_objective({1, 1}, a, {-far, -1, 2}, three), optimal, far + 1);
    check_solves(linear_objective({1, 1}, a, {-far, -2, 1}, three), primal_infeasible);
    check_solves(linear_objective({1, -1}, a, {-1, -1, far}, three), optimal, 1 - far);
    check_solves(linear_objective({1, 1}, a, {-far, 0, 0}, three), optimal, far);
    check_solves(linear_objective({far, 1}, a, {0, -1, 2}, three), optimal, 1);
    check_solves(linear_objective({far, -1}, {{-1, 0}, {0, -1}}, {-1, 0}, {{nonnegative, 2}}),
                 dual_infeasible);
  }
}

TEST_CASE("the answer does not depend on the units of b and c") {
  for (const double b_unit : {1e-12, 1.0, 1e12}) {
    for (const double c_unit : {1e-12, 1.0, 1e12}) {
      CAPTURE(b_unit);
      CAPTURE(c_unit);
      const ConeSolution solution =
          check_solves(linear_objective({3 * c_unit, 4 * c_unit}, {{0, 0}, {-1, 0}, {0, -1}},
                                        {b_unit, 0, 0}, {{second_order, 3}}),
                       optimal, -5 * b_unit * c_unit);
      CHECK(solution.x[0] / b_unit == doctest::Approx(-0.6).epsilon(1e-4));
      check_solves(
          linear_objective({c_unit}, {{1}, {-1}}, {b_unit, -2 * b_unit}, {{nonnegative, 2}}),
          primal_infeasible);
    }
  }
}

TEST_CASE("the two heads of a rotated cone may differ by many powers of ten") {
  for (const double far : {1e2, 1e4, 1e6, 1e8, 1e10}) {
    CAPTURE(far);
    // min t with 2 t >= x^2 and x >= far; first with rows for the cone, then with variables in it.
    const Rows rows{{-1, 0}, {0, 0}, {0, -1}, {0, -1}};
    const std::vector<Cone> cones{{rotated, 3}, {nonnegative, 1}};
    check_solves(linear_objective({1, 0}, rows, {0, 1, 0, -far}, cones), optimal, far * far / 2);
    check_solves(linear_objective({1, -far}, {rows[0], rows[1], rows[2]}, {0, 1, 0}, {cones[0]}),
                 optimal, -far * far / 2);
    const Rows own{{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {0, 0, -1}, {0, 1, 0}};
    check_solves(
        linear_objective({1, 0, 0}, own, {0, 0, 0, -far, 1}, {cones[0], cones[1], {zero, 1}}),
        optimal, far * far / 2);
  }
}

TEST_CASE("ill-posed programs are never called optimal") {
  const auto claims_optimum = [](const ConeProgram& program, StepRule rule) {
    const ConeStatus status = solve(program, {.step_rule = rule}).status;
    return status == optimal || status == optimal_inaccurate;
  };
  for (const StepRule rule : {StepRule::mehrotra, StepRule::mty}) {
    // Unbounded along a parabola, with no improving ray: min x with 2 t >= x^2.
    const Rows parabola{{0, -1}, {0, 0}, {-1, 0}};
    CHECK_FALSE(
        claims_optimum(linear_objective({1, 0}, parabola, {0, 1, 0}, {{rotated, 3}}), rule));
    // Infeasible with no proof: t >= |(t, 1)|.
    const Rows hyperbola{{-1}, {-1}, {0}};
    CHECK_FALSE(
        claims_optimum(linear_objective({1}, hyperbola, {0, 0, 1}, {{second_order, 3}}), rule));
  }
}

TEST_CASE("P may be whole or either triangle") {
  ConeProgram program = linear_objective({-1, -1}, {{1, 0}}, {0}, {{nonnegative, 1}});
  for (const Rows& p : {Rows{{2, 1}, {1, 2}}, Rows{{2, 1}, {0, 2}}, Rows{{2, 0}, {1, 2}}}) {
    program.P = sparse(p, 2);
    CHECK(solve(program).objective == doctest::Approx(-0.25).epsilon(1e-7));
  }
}

TEST_CASE("P must be positive semidefinite") {
  ConeProgram program = linear_objective({0, 0, 0}, {}, {}, {});
  for (const Rows& p :
       {Rows{{1, 0, 0}, {0, -1e-9, 0}, {0, 0, 1}}, Rows{{0, 1e-4, 0}, {0, 1, 0}, {0, 0, 1}},
        Rows{{1e-20, 0, 0}, {0, -1e-24, 0}, {0, 0, 0}},
        Rows{{1, -0.6, -0.6}, {0, 1, -0.6}, {0, 0, 1}}}) {
    program.P = sparse(p, 3);
    CHECK_THROWS_WITH_AS(solve(program), doctest::Contains("not positive semidefinite"),
                         InputError);
  }
}

TEST_CASE("unsorted and repeated sparse entries are summed") {
  ConeProgram program = linear_objective({-1}, {{1}, {1}, {1}}, {6, 100, 100}, {{nonnegative, 3}});
  program.A.innerIndexPtr()[0] = 2;
  program.A.innerIndexPtr()[1] = program.A.innerIndexPtr()[2] = 0;
  CHECK(solve(program).objective == doctest::Approx(-3).epsilon(1e-7));
}

TEST_CASE("numbers near the ends of double give no false status") {
  for (const double size : {1e-300, 1e-150, 1e150, 1e300}) {
    CAPTURE(size);
    const ConeSolution solution =
        solve(linear_objective({1}, {{-size}, {size}}, {-size, 3 * size}, {{nonnegative, 2}}));
    if (solution.status == optimal) CHECK(solution.objective == doctest::Approx(1).epsilon(1e-6));
    CHECK((solution.status == optimal || solution.status >= iteration_limit));
  }
}

}  // namespace sonclust::testing
