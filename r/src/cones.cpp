#include <array>

#include <sonclust/cone_solver.hpp>
#include <sonclust/problem_file.hpp>

#include "calls.hpp"

namespace sonclust::r {
namespace {

constexpr auto kCones =
    std::to_array<std::pair<std::string_view, ConeKind>>({{"zero", ConeKind::zero},
                                                          {"nonnegative", ConeKind::nonnegative},
                                                          {"second_order", ConeKind::second_order},
                                                          {"rotated", ConeKind::rotated}});
constexpr auto kStepRules =
    std::to_array<std::pair<std::string_view, StepRule>>({{"mehrotra", StepRule::mehrotra},
                                                          {"mty", StepRule::mty},
                                                          {"mty-narrow", StepRule::mty_narrow}});

Eigen::VectorXd read_vector(const Record& given, const char* name) {
  const auto values = given.get<std::vector<double>>(name);
  return Eigen::VectorXd::Map(values.data(), std::ssize(values));
}

/// From as_entries() of data.R, whose entries are sorted by column and then by row.
Eigen::SparseMatrix<double> read_matrix(const Record& given) {
  const auto shape = given.get<std::vector<int>>("shape");
  const auto rows = given.get<std::vector<int>>("i");
  const auto columns = given.get<std::vector<int>>("j");
  const auto values = given.get<std::vector<double>>("x");
  Eigen::SparseMatrix<double> matrix(shape.at(0), shape.at(1));
  matrix.reserve(std::ssize(values));
  for (int j = 0, k = 0; j < matrix.cols(); ++j) {
    matrix.startVec(j);
    for (; k < std::ssize(values) && columns.at(k) == j + 1; ++k) {
      matrix.insertBack(rows.at(k) - 1, j) = values[k];
    }
  }
  matrix.finalize();
  return matrix;
}

ConeSolution solve_with(const ConeProgram& program, const Record& options) {
  Interrupts interrupts;
  ConeSettings settings{.may_continue = [&] { return interrupts.may_continue(); }};
  if (options.has("step_rule")) {
    settings.step_rule = choose("step_rule", options.get<std::string>("step_rule"), kStepRules);
  }
  options.read("feasibility_tolerance", settings.feasibility_tolerance);
  options.read("gap_tolerance", settings.gap_tolerance);
  options.read("certificate_tolerance", settings.certificate_tolerance);
  options.read("max_iterations", settings.max_iterations);
  options.read("time_limit", settings.time_limit);
  options.read("threads", settings.threads);
  return interrupts.run([&] { return solve(program, settings); });
}

std::vector<double> as_values(const Eigen::VectorXd& vector) {
  return {vector.data(), vector.data() + vector.size()};
}

cpp11::sexp describe_solution(const ConeSolution& solution, double sign) {
  return record({{"status", to_string(solution.status)},
                 {"x", as_values(solution.x)},
                 {"s", as_values(solution.s)},
                 {"z", as_values(solution.z)},
                 {"objective", sign * solution.objective},
                 {"dual_objective", sign * solution.dual_objective},
                 {"primal_residual", solution.primal_residual},
                 {"dual_residual", solution.dual_residual},
                 {"gap", solution.gap},
                 {"iterations", solution.iterations},
                 {"seconds", solution.seconds}});
}

}  // namespace

cpp11::sexp solve_program(const Record& given) {
  ConeProgram program{.c = read_vector(given, "c"),
                      .A = read_matrix(given.part("A")),
                      .b = read_vector(given, "b")};
  if (given.has("P")) program.P = read_matrix(given.part("P"));
  const auto sizes = given.get<std::vector<int>>("sizes");
  for (const std::string& kind : given.get<std::vector<std::string>>("kinds")) {
    program.cones.push_back({choose("a cone", kind, kCones), sizes.at(program.cones.size())});
  }
  return describe_solution(solve_with(program, given.part("options")), 1);
}

cpp11::sexp solve_file(const Record& given) {
  const ProblemFile file = read_problem(given.get<std::string>("file"));
  const ConeSolution solution = solve_with(file.program, given.part("options"));
  return record({{"solution", describe_solution(solution, file.maximize ? -1 : 1)},
                 {"multipliers", as_values(file.multipliers * solution.z)},
                 {"variable_names", file.variable_names},
                 {"constraint_names", file.constraint_names},
                 {"warnings", file.warnings}});
}

}  // namespace sonclust::r
