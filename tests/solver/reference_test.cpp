// Public test problems, with answers from the literature and from other solvers.

#include <doctest/doctest.h>

#include <cmath>
#include <fstream>
#include <sstream>

#include <sonclust/cbf.hpp>

#include "tests/solver/programs.hpp"
#include "tests/support/paths.hpp"

namespace sonclust::testing {

TEST_CASE("every reference problem gets its answer, with evidence" * doctest::test_suite("slow")) {
  const auto folder = shared_path("cbf");
  if (!folder) return;
  std::ifstream table(*folder / "expected.csv");
  std::string line;
  std::getline(table, line);
  int count = 0;
  for (; std::getline(table, line); ++count) {
    std::istringstream fields(line);
    std::string name, status, objective, tolerance;
    for (std::string* field : {&name, &status, &objective, &tolerance}) {
      std::getline(fields, *field, ',');
    }
    CAPTURE(name);
    const CbfProblem problem = read_cbf(*folder / "open" / (name + ".cbf.gz"));
    const ConeSolution solution = solve(problem.program);
    CHECK(std::string(to_string(solution.status)) == status);
    check_evidence(problem.program, solution);
    if (objective.empty()) continue;
    const double expected = std::stod(objective);
    CHECK(std::abs((problem.maximize ? -1 : 1) * solution.objective - expected) <=
          std::stod(tolerance) * std::max(1.0, std::abs(expected)));
  }
  CHECK(count > 0);
}

}  // namespace sonclust::testing
