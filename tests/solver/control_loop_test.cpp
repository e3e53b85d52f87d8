// A program that is updated and solved again and again: warm starts, and no allocation.

#include <doctest/doctest.h>

#include <cmath>
#include <set>

#include "tests/solver/allocations.hpp"
#include "tests/solver/programs.hpp"

namespace sonclust::testing {
namespace {

using enum ConeKind;
using enum ConeStatus;

/// Changes c, and loosens the inequalities, by up to this share.
void nudge(ConeProgram& program, double share, std::mt19937& random) {
  std::uniform_real_distribution noise(0.0, share);
  for (double& cost : program.c) cost *= 1 + noise(random);
  Index row = 0;
  for (const auto [kind, size] : program.cones) {
    for (Index k = 0; k < size && kind == nonnegative; ++k) {
      program.b[row + k] += std::abs(program.b[row + k]) * noise(random);
    }
    row += size;
  }
}

/// A quadratic objective that is linear in x2, with x0^2 <= x1 in disguise, x1 <= b[3], and x2
/// >= 1.
ConeProgram parabola() {
  const Rows a{{0, -1, 0}, {0, -1, 0}, {-2, 0, 0}, {0, 1, 0}, {0, 0, -1}};
  ConeProgram program = linear_objective({-3, -1, 0.01}, a, {1, -1, 0, 40, -1},
                                         {{second_order, 3}, {nonnegative, 2}});
  program.P = sparse({{1, 0.1, 0}, {0, 1, 0}, {0, 0, 0}}, 3);
  return program;
}

}  // namespace

TEST_CASE("after a small change, a warm start takes at most 0.6 of the cold iterations") {
  int warm_iterations = 0;
  int cold_iterations = 0;
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    ConeProgram program = plant(optimal, true, random).program;
    for (Index j = 0; j < program.c.size(); ++j) program.P.coeffRef(j, j) += 0.1;
    ConeSolver solver(program);
    ConeSolution solution = solver.solve();
    nudge(program, 1e-2, random);
    solver.update(program);
    solver.solve_into(solution, ConeStart::warm);
    const ConeSolution cold = solver.solve();
    REQUIRE(solution.status == optimal);
    check_evidence(program, solution);
    CHECK(solution.objective == doctest::Approx(cold.objective).epsilon(1e-6));
    warm_iterations += solution.iterations;
    cold_iterations += cold.iterations;
  }
  CHECK(warm_iterations <= 0.6 * cold_iterations);
}

TEST_CASE("a warm start from the solution itself has next to nothing to do") {
  for (const StepRule rule : {StepRule::mehrotra, StepRule::mty, StepRule::mty_narrow}) {
    ConeSolver solver(parabola(), {.step_rule = rule});
    ConeSolution solution = solver.solve();
    solver.solve_into(solution, ConeStart::warm);
    CHECK(solution.status == optimal);
    CHECK(solution.attempt == ConeAttempt::warm_start);
    CHECK(solution.iterations <= 2);
  }
}

TEST_CASE("no starting point changes a status") {
  for (int seed = 0; seed < 90; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const Planted planted = plant(static_cast<ConeStatus>(seed % 3), seed % 2 == 1, random);
    ConeSolver solver(planted.program);
    ConeSolution solution = solver.solve();
    const double size = std::array{0.0, 1.0, 1e6, 1e15, 1e300, std::nan("")}[seed / 3 % 6];
    for (Eigen::VectorXd* vector : {&solution.x, &solution.z}) {
      for (double& entry : *vector) entry = size * std::normal_distribution()(random);
    }
    solver.solve_into(solution, ConeStart::warm);
    REQUIRE(solution.status == planted.status);
    check_evidence(planted.program, solution);
    CHECK((planted.status == optimal || solution.attempt != ConeAttempt::warm_start));
  }
}

TEST_CASE("large terms in a starting point hide no contradiction") {
  ConeSolver solver(linear_objective({0, 0}, {{1, -1}, {1, -1}}, {0, 1}, {{zero, 2}}));
  ConeSolution solution{.x = Eigen::Vector2d(1e12, 1e12), .s = {}, .z = Eigen::Vector2d(0, 0)};
  solver.solve_into(solution, ConeStart::warm);
  CHECK(solution.status == primal_infeasible);
}

TEST_CASE("a failed warm start leaves the cold one its whole limit, and its exact answer") {
  const ConeSolution cold = solve(parabola());
  ConeSolver solver(parabola(), {.max_iterations = cold.iterations});
  ConeSolution solution = cold;
  solution.x *= -1e6;
  solver.solve_into(solution, ConeStart::warm);
  CHECK(solution.status == optimal);
  CHECK(solution.attempts == 2);
  CHECK(solution.x == cold.x);

  solution = {};
  solver.solve_into(solution, ConeStart::warm);
  CHECK(solution.attempts == 1);
  CHECK(solution.x == cold.x);
}

TEST_CASE("whatever scaling is kept from step to step, a cold solve has the bits of a fresh one") {
  for (int seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    ConeProgram program = plant(static_cast<ConeStatus>(seed % 3), seed % 2 == 1, random).program;
    ConeSolver solver(program);
    for (const auto [of_b, of_c, of_p] :
         {std::array{1.0, 1.0, 1.0}, {1.01, 1, 1}, {8, 8, 1}, {1, 100, 1}, {1, 1, 3}}) {
      program.b *= of_b;
      program.c *= of_c;
      program.P *= of_p;
      solver.update(program);
      const ConeSolution kept = solver.solve();
      const ConeSolution fresh = solve(program);
      CHECK(kept.status == fresh.status);
      CHECK((fresh.status == primal_infeasible ? kept.z == fresh.z : kept.x == fresh.x));
    }
  }
}

TEST_CASE("after one solve, update and solve_into allocate nothing") {
  ConeProgram program = parabola();
  const long at_first = allocations_so_far();
  ConeSolver solver(program);
  ConeSolution solution = solver.solve();
  REQUIRE(allocations_so_far() > at_first);

  std::set<ConeStatus> seen;
  for (int step = 0; step < 24; ++step) {
    CAPTURE(step);
    program.c[0] += 0.1;
    program.c[2] = step % 8 == 5 ? -0.01 : 0.01;
    program.b[3] = step % 8 == 2 ? -1 : 40 - step;
    if (step % 3 == 0) program.P.coeffRef(0, 1) += 0.01;
    if (step % 4 == 0) program.A.coeffRef(3, 1) += 0.1;
    const long before = allocations_so_far();
    solver.update(program);
    solver.solve_into(solution, step % 2 == 0 ? ConeStart::warm : ConeStart::cold);
    CHECK(allocations_so_far() - before == 0);
    seen.insert(solution.status);
  }
  CHECK(seen == std::set{optimal, primal_infeasible, dual_infeasible});
}

TEST_CASE("nor do they with any kind of cone") {
  for (int seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    ConeProgram program = plant(optimal, seed % 2 == 1, random).program;
    ConeSolver solver(program, {.callback = [](const ConeIteration&) { return true; }});
    ConeSolution solution = solver.solve();
    nudge(program, 1e-3, random);
    const long before = allocations_so_far();
    solver.update(program);
    solver.solve_into(solution, ConeStart::warm);
    CHECK(allocations_so_far() - before == 0);
  }
}

}  // namespace sonclust::testing
