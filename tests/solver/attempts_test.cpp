// Each attempt of the list has a kind of program that needs it, and the solution names it.

#include <doctest/doctest.h>

#include <cmath>
#include <set>
#include <sstream>

#include "tests/solver/programs.hpp"

namespace sonclust::testing {

using enum ConeKind;
using enum ConeStatus;

TEST_CASE("a square that the data do not foretell is reached by new stretches") {
  // Minimise t with x^2 <= t, where x is 2 to the power of 24 by a chain of doublings.
  constexpr int kLinks = 24;
  Rows a(kLinks + 4, std::vector<double>(kLinks + 2));
  std::vector<double> b(a.size());
  std::vector<double> c(kLinks + 2);
  for (int k = 0; k <= kLinks; ++k) a[k][k] = -1;
  for (int k = 1; k <= kLinks; ++k) a[k][k - 1] = 2;
  b[0] = -1;
  a[kLinks + 1].back() = a[kLinks + 3][kLinks] = -1;
  b[kLinks + 2] = 0.5;
  c.back() = 1;
  const ConeProgram program = linear_objective(c, a, b, {{nonnegative, kLinks + 1}, {rotated, 3}});
  const ConeSolution solution = solve(program);
  CHECK(solution.status == optimal);
  CHECK(solution.objective == doctest::Approx(0x1p48).epsilon(1e-6));
  CHECK(solution.attempt == ConeAttempt::restretched);
}

TEST_CASE("a ray is followed by the constraints alone, and the log says so") {
  std::ostringstream log;
  const Rows a{{1, 0}, {-1, 0}, {0, -1}};
  ConeProgram program = linear_objective({0, -1e3}, a, {1, -0.5, 0}, {{nonnegative, 3}});
  const ConeSolution ray = check_solves(program, dual_infeasible, 0, {.log = &log});
  CHECK(ray.attempt == ConeAttempt::equilibrated);
  CHECK(ray.attempts == 2);
  CHECK(log.str().find("next attempt: constraints_alone\n") != std::string::npos);
  program.b[1] = -1 - 1e-6;
  CHECK(check_solves(program, primal_infeasible).attempt == ConeAttempt::constraints_alone);
}

TEST_CASE("the last two scalings each rescue some program" * doctest::test_suite("slow")) {
  std::set<ConeAttempt> rescuers;
  // The last is needed about once in a thousand.
  for (int seed = 0; seed < 9000 && rescuers.size() < 2; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Planted planted = plant(static_cast<ConeStatus>(seed % 3), seed % 2 == 1, random);
    misscale(planted.program, 4, 4, random);
    const ConeSolution solution = solve(planted.program);
    CHECK((solution.status == planted.status || solution.status > dual_infeasible));
    if (solution.status == planted.status && solution.attempt >= ConeAttempt::fitted)
      rescuers.insert(solution.attempt);
  }
  CHECK(rescuers.contains(ConeAttempt::fitted));
  CHECK(rescuers.contains(ConeAttempt::unscaled));
}

TEST_CASE("at a limit, a point within the reduced tolerance says so") {
  std::mt19937 random(1);
  const Planted planted = plant(optimal, true, random);
  const int limit =
      solve(planted.program, {.feasibility_tolerance = 1e-5, .gap_tolerance = 1e-5}).iterations;
  ConeSettings settings{.gap_tolerance = 1e-14, .max_iterations = limit};
  const ConeSolution solution = solve(planted.program, settings);
  CHECK(solution.status == optimal_inaccurate);
  CHECK(solution.objective == doctest::Approx(planted.objective).epsilon(1e-4));
  settings.reduced_tolerance = 1e-14;
  CHECK(solve(planted.program, settings).status == iteration_limit);
}

}  // namespace sonclust::testing
