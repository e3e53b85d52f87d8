#include <doctest/doctest.h>

#include <cmath>
#include <sstream>
#include <thread>

#include <sonclust/error.hpp>

#include "tests/solver/programs.hpp"

namespace sonclust::testing {
namespace {

Planted example(int seed = 1) {
  std::mt19937 random(seed);
  return plant(ConeStatus::optimal, true, random);
}

}  // namespace

TEST_CASE("each limit has its status, and leaves a finite point") {
  const ConeProgram program = example().program;
  const auto stop_at_two = [](const ConeIteration& record) { return record.iteration < 2; };
  const auto check = [&](const ConeSettings& settings, ConeStatus status, int iterations) {
    const ConeSolution solution = solve(program, settings);
    CHECK(solution.status == status);
    CHECK(solution.iterations == iterations);
    CHECK(solution.x.size() == program.c.size());
    CHECK(std::isfinite(solution.x[0] + solution.s[0] + solution.z[0] + solution.objective));
  };
  check({.max_iterations = 3}, ConeStatus::iteration_limit, 3);
  check({.max_iterations = 0}, ConeStatus::iteration_limit, 0);
  check({.time_limit = 0}, ConeStatus::time_limit, 0);
  check({.callback = stop_at_two}, ConeStatus::interrupted, 2);
  check({.may_continue = [asked = 0]() mutable { return asked++ < 2; }}, ConeStatus::interrupted,
        2);
}

TEST_CASE("a tolerance out of reach ends in a reduced status") {
  const Planted planted = example();
  const ConeSolution solution = solve(planted.program, {.gap_tolerance = 1e-300});
  CHECK(solution.status == ConeStatus::optimal_inaccurate);
  CHECK(solution.objective == doctest::Approx(planted.objective).epsilon(1e-7));
}

TEST_CASE("the log and the callback see every iterate") {
  std::ostringstream log;
  std::vector<ConeIteration> records;
  const auto keep = [&](const ConeIteration& record) { return records.push_back(record), true; };
  const ConeSolution solution = solve(example().program, {.log = &log, .callback = keep});
  REQUIRE(std::ssize(records) == solution.iterations + 1);
  CHECK(records.back().objective == solution.objective);
  CHECK(records.back().gap <= 1e-8);
  const std::string text = log.str();
  CHECK(std::count(text.begin(), text.end(), '\n') == solution.iterations + 3);
  CHECK(text.ends_with("optimal\n"));
}

TEST_CASE("the callback sees x, s and z in the rows as they were written, and changes nothing") {
  const Rows a{{0, -1}, {-2, 0}, {0, -1}, {0, 0}};  // A square in disguise, and an empty row.
  const ConeProgram program = linear_objective(
      {-6, 1}, a, {1, 0, -1, 7}, {{ConeKind::second_order, 3}, {ConeKind::nonnegative, 1}});
  std::array<Eigen::VectorXd, 3> seen;
  const auto keep = [&](const ConeIteration& record) {
    for (int k = 0; const auto vector : {record.x, record.s, record.z}) {
      seen[k++] = Eigen::VectorXd::Map(vector.data(), std::ssize(vector));
    }
    CHECK(program.c.dot(seen[0]) == doctest::Approx(record.objective));
    CHECK(seen[1][3] == doctest::Approx(7));
    return true;
  };
  const ConeSolution solution = solve(program, {.callback = keep});
  CHECK(seen == std::array{solution.x, solution.s, solution.z});
  CHECK(solve(program).x == solution.x);
}

TEST_CASE("a bad setting is refused by name") {
  const auto check = [](const ConeSettings& settings, const char* name) {
    CHECK_THROWS_WITH_AS(solve({}, settings), doctest::Contains(name), InputError);
  };
  check({.feasibility_tolerance = 0}, "feasibility_tolerance");
  check({.gap_tolerance = std::nan("")}, "gap_tolerance");
  check({.certificate_tolerance = 1}, "certificate_tolerance");
  check({.reduced_tolerance = -1}, "reduced_tolerance");
  check({.max_iterations = -1}, "max_iterations");
  check({.time_limit = std::nan("")}, "time_limit");
  check({.threads = -1}, "threads");
}

TEST_CASE("an updated solver gives exactly what a fresh one gives") {
  ConeProgram program = example().program;
  ConeSolver solver(program);
  const ConeSolution first = solver.solve();
  CHECK(solver.solve().objective == first.objective);

  std::mt19937 random(2);
  misscale(program, 1, 1, random);
  program.c[0] += 0.5;
  for (const ConeProgram& next : {program, example(7).program}) {
    solver.update(next);
    const ConeSolution fresh = solve(next);
    CHECK(solver.solve().objective == fresh.objective);
    CHECK(fresh.objective != first.objective);
  }

  // The scaling of A is kept when only b or c changes, unless a row becomes a bound or ceases to.
  ConeProgram moved = example(7).program;
  for (const double shift : {0.0, 0.25}) {
    moved.c *= 40;
    moved.b.array() += shift;
    solver.update(moved);
    CHECK(solver.solve().dual_objective == solve(moved).dual_objective);
  }
  solver.update(example(7).program);

  program.c[0] = std::nan("");
  CHECK_THROWS_AS(solver.update(program), InputError);
  CHECK(solver.solve().objective == solve(example(7).program).objective);
}

TEST_CASE("solvers can run at the same time") {
  const ConeProgram program = example().program;
  double elsewhere = 0;
  std::thread thread([&] { elsewhere = solve(program).objective; });
  const double here = solve(program).objective;
  thread.join();
  CHECK(here == elsewhere);
}

// The x with sum 1 that a dense matrix takes nearest to the origin. The matrix makes
// wide panels, and its normal equations are large enough for the supernodal method.
TEST_CASE("a dense program has the same answer in every Newton form") {
  constexpr int kColumns = 170;
  constexpr int kRows = 200;
  std::mt19937 random(3);
  Rows a(kRows + 2, std::vector<double>(kColumns + 1));
  for (int j = 0; j < kColumns; ++j) {
    a[0][j] = 1;
    for (int i = 2; i < kRows + 2; ++i) a[i][j] = std::normal_distribution()(random);
  }
  a[1].back() = -1;
  std::vector<double> b(kRows + 2);
  std::vector<double> c(kColumns + 1);
  b.front() = c.back() = 1;
  const ConeProgram program =
      linear_objective(c, a, b, {{ConeKind::zero, 1}, {ConeKind::second_order, kRows + 1}});
  const double objective = solve(program, {.form = NewtonForm::quasi_definite}).objective;
  check_solves(program, ConeStatus::optimal, objective);
  check_solves(program, ConeStatus::optimal, objective, {.form = NewtonForm::positive_definite});
}

}  // namespace sonclust::testing
