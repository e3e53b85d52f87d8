#include "solve_command.hpp"

#include <cmath>
#include <iostream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <sonclust/cone_solver.hpp>
#include <sonclust/error.hpp>
#include <sonclust/outputs.hpp>
#include <sonclust/problem_file.hpp>
#include <sonclust/version.hpp>

#include "exit_code.hpp"
#include "process.hpp"

namespace sonclust::cli {
namespace {

ConeSettings settings_for(const SolveCommand& command) {
  ConeSettings settings = command.settings;
  if (const std::optional<double> tolerance = command.tolerance) {
    if (*tolerance <= 0 || *tolerance >= 1)
      throw InputError("--tolerance must lie between 0 and 1");
    settings.feasibility_tolerance = settings.gap_tolerance = *tolerance;
    settings.certificate_tolerance = *tolerance;
  }
  settings.threads = command.threads;
  if (!command.quiet) settings.log = &std::cerr;
  settings.may_continue = [] { return !interrupted(); };
  return settings;
}

/// JSON has no infinity and no NaN.
std::string json_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value + 0.0) : "null";
}

/// A solution in the terms of the file.
struct Answer {
  ProblemFile problem;
  ConeSolution solution;

  double in_own_sense(double objective) const { return problem.maximize ? -objective : objective; }

  void write_head(std::ostream& out) const {
    out << fmt::format("{{\n  \"status\": \"{}\",\n  \"objective\": {}", to_string(solution.status),
                       json_number(in_own_sense(solution.objective)));
  }

  void write_report(std::ostream& out) const {
    write_head(out);
    const auto field = [&](std::string_view name, double value) {
      out << fmt::format(",\n  \"{}\": {}", name, json_number(value));
    };
    field("dual_objective", in_own_sense(solution.dual_objective));
    field("primal_residual", solution.primal_residual);
    field("dual_residual", solution.dual_residual);
    field("gap", solution.gap);
    out << fmt::format(",\n  \"iterations\": {},\n  \"factorizations\": {}", solution.iterations,
                       solution.factorizations);
    out << fmt::format(",\n  \"attempt\": \"{}\",\n  \"attempts\": {}", to_string(solution.attempt),
                       solution.attempts);
    field("seconds", solution.seconds);
    field("setup_seconds", solution.setup_seconds);
    out << fmt::format(",\n  \"version\": \"{}\"\n}}\n", version());
  }

  void write_solution(std::ostream& out) const {
    write_head(out);
    const auto list = [&](std::string_view name, bool exists, const Eigen::VectorXd& values) {
      out << fmt::format(",\n  \"{}\": {}", name, exists ? "[" : "null");
      if (!exists) return;
      for (Index k = 0; k < values.size(); ++k)
        out << (k > 0 ? ", " : "") << json_number(values[k]);
      out << ']';
    };
    // A proof of infeasibility has one of the two vectors, and an infinite objective.
    const double infinity = std::numeric_limits<double>::infinity();
    list("x", solution.objective != infinity, solution.x);
    const Eigen::VectorXd y = problem.multipliers * solution.z;
    list("y", solution.objective != -infinity, y);
    const auto names = [&](std::string_view name, const std::vector<std::string>& values) {
      out << fmt::format(",\n  \"{}\": ", name)
          << nlohmann::json(values).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    };
    if (!problem.variable_names.empty()) {
      names("variables", problem.variable_names);
      names("constraints", problem.constraint_names);
    }
    out << "\n}\n";
  }

  void write_summary(std::ostream& out) const {
    out << fmt::format("status: {}\nobjective: {}\n", to_string(solution.status),
                       in_own_sense(solution.objective) + 0.0);
  }
};

}  // namespace

int run(const SolveCommand& command) {
  const ConeSettings settings = settings_for(command);
  Answer answer;
  Outputs outputs({command.problem});
  outputs.add("report", command.report, [&](std::ostream& out) { answer.write_report(out); });
  outputs.add("solution", command.solution, [&](std::ostream& out) { answer.write_solution(out); });
  if (command.report != "-" && command.solution != "-") {
    outputs.add("output", "-", [&](std::ostream& out) { answer.write_summary(out); });
  }

  answer.problem = read_problem(command.problem);
  for (const std::string& warning : answer.problem.warnings)
    std::cerr << "warning: " << warning << '\n';
  catch_interrupts();
  ConeSolver solver(answer.problem.program, settings);
  Eigen::SparseMatrix<double>().swap(answer.problem.program.A);  // The solver has its own copy.
  answer.solution = solver.solve();
  outputs.write();

  const ConeStatus status = answer.solution.status;
  const bool settled = status == ConeStatus::optimal || status == ConeStatus::primal_infeasible ||
                       status == ConeStatus::dual_infeasible;
  return settled ? exit_success : exit_inconclusive;
}

}  // namespace sonclust::cli
