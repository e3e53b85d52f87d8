#include <nanobind/eigen/sparse.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <sstream>

#include <sonclust/cone_solver.hpp>

#include "convert.hpp"
#include "unlocked.hpp"

namespace sonclust::python {
namespace {

Eigen::VectorXd eigen_field(nb::handle record, const char* name) {
  const auto array = field<Array<double, 1>>(record, name);
  return Eigen::VectorXd::Map(array.data(), static_cast<Index>(array.size()));
}

ConeProgram read_program(nb::handle record) {
  ConeProgram program{.P = field<Eigen::SparseMatrix<double>>(record, "P"),
                      .c = eigen_field(record, "c"),
                      .A = field<Eigen::SparseMatrix<double>>(record, "A"),
                      .b = eigen_field(record, "b")};
  for (const auto& [kind, size] :
       field<std::vector<std::pair<std::string, Index>>>(record, "cones")) {
    program.cones.push_back({choose<ConeKind>("the kind of a cone", kind,
                                              {{"zero", ConeKind::zero},
                                               {"nonnegative", ConeKind::nonnegative},
                                               {"second_order", ConeKind::second_order},
                                               {"rotated", ConeKind::rotated}}),
                             size});
  }
  return program;
}

ConeSettings read_settings(nb::handle record) {
  ConeSettings settings;
  settings.step_rule = choice_field<StepRule>(record, "step_rule",
                                              {{"mty", StepRule::mty},
                                               {"mty-narrow", StepRule::mty_narrow},
                                               {"mehrotra", StepRule::mehrotra}});
  settings.feasibility_tolerance = field<double>(record, "feasibility_tolerance");
  settings.gap_tolerance = field<double>(record, "gap_tolerance");
  settings.certificate_tolerance = field<double>(record, "certificate_tolerance");
  settings.max_iterations = field<std::optional<int>>(record, "max_iterations");
  settings.time_limit =
      field<std::optional<double>>(record, "time_limit").value_or(settings.time_limit);
  return settings;
}

nb::dict describe(const ConeSolution& solution) {
  nb::dict fields;
  fields["status"] = to_string(solution.status);
  fields["x"] = to_array(solution.x);
  fields["s"] = to_array(solution.s);
  fields["z"] = to_array(solution.z);
  fields["objective"] = solution.objective;
  fields["dual_objective"] = solution.dual_objective;
  fields["primal_residual"] = solution.primal_residual;
  fields["dual_residual"] = solution.dual_residual;
  fields["gap"] = solution.gap;
  fields["iterations"] = solution.iterations;
  fields["seconds"] = solution.seconds;
  return fields;
}

/// `request` holds the arguments of solve() in _cones.py.
nb::dict solve_cones(nb::handle request) {
  const ConeProgram program = read_program(request);
  ConeSettings settings = read_settings(request);

  // The log goes through sys.stdout, which a notebook redirects.
  std::ostringstream log;
  const auto print_log = [&log] {
    nb::print(log.str().c_str(), nb::str(""));
    log.str("");
  };
  if (field<bool>(request, "verbose")) settings.log = &log;

  Unlocked unlocked;
  settings.callback = [&](const ConeIteration&) {
    if (settings.log != nullptr) unlocked.call_python(print_log);
    return unlocked.may_continue();
  };
  const ConeSolution solution = unlocked.run([&] { return solve(program, settings); });
  if (settings.log != nullptr) print_log();
  return describe(solution);
}

}  // namespace

void bind_cones(nb::module_& module) { module.def("solve_cones", solve_cones); }

}  // namespace sonclust::python
