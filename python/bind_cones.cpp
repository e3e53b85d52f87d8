#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstdint>
#include <sstream>

#include <sonclust/cone_solver.hpp>
#include <sonclust/error.hpp>

#include "convert.hpp"
#include "unlocked.hpp"

namespace sonclust::python {
namespace {

Eigen::VectorXd eigen_field(nb::handle record, const char* name) {
  const auto array = field<Array<double, 1>>(record, name);
  return Eigen::VectorXd::Map(array.data(), static_cast<Index>(array.size()));
}

/// The record is a _Columns of _cones.py. The solver checks the rows; they need not be sorted.
Eigen::SparseMatrix<double> sparse_field(nb::handle record, const char* name) {
  const nb::object columns = record.attr(name);
  const auto starts = field<Array<std::int32_t, 1>>(columns, "starts");
  const auto rows = field<Array<std::int32_t, 1>>(columns, "rows");
  const auto values = field<Array<double, 1>>(columns, "values");
  const auto [height, width] = field<std::pair<Index, Index>>(columns, "shape");
  const std::span start(starts.data(), starts.size());
  if (std::ssize(start) != width + 1 || start.front() != 0 || !std::ranges::is_sorted(start) ||
      static_cast<std::size_t>(start.back()) > std::min(rows.size(), values.size())) {
    throw InputError(std::string(name) + " is a broken sparse matrix: its indptr is not valid");
  }
  Eigen::SparseMatrix<double> matrix(height, width);
  matrix.resizeNonZeros(start.back());
  std::ranges::copy(start, matrix.outerIndexPtr());
  std::copy_n(rows.data(), start.back(), matrix.innerIndexPtr());
  std::copy_n(values.data(), start.back(), matrix.valuePtr());
  return matrix;
}

ConeProgram read_program(nb::handle record) {
  ConeProgram program{.P = sparse_field(record, "P"),
                      .c = eigen_field(record, "c"),
                      .A = sparse_field(record, "A"),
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
  fields["attempt"] = to_string(solution.attempt);
  fields["attempts"] = solution.attempts;
  return fields;
}

/// The records are those of ConeSolver in _cones.py, which lets one thread in at a time.
class BoundSolver {
 public:
  BoundSolver(nb::handle program, nb::handle options) {
    ConeSettings settings = read_settings(options);
    if (field<bool>(options, "verbose")) settings.log = &log_;
    settings.callback = [this](const ConeIteration&) {
      if (log_.tellp() > 0) unlocked_.call_python([&] { print_log(); });
      return unlocked_.may_continue();
    };
    const ConeProgram first = read_program(program);
    const nb::gil_scoped_release release;
    solver_ = std::make_unique<ConeSolver>(first, std::move(settings));
  }

  void update(nb::handle program) {
    const ConeProgram next = read_program(program);
    const nb::gil_scoped_release release;
    solver_->update(next);
  }

  nb::dict solve() {
    log_.str("");
    const ConeSolution solution = unlocked_.run([&] { return solver_->solve(); });
    if (log_.tellp() > 0) print_log();
    return describe(solution);
  }

 private:
  /// Through sys.stdout, which a notebook redirects.
  void print_log() {
    nb::print(log_.str().c_str(), nb::str(""));
    log_.str("");
  }

  std::ostringstream log_;
  Unlocked unlocked_;
  std::unique_ptr<ConeSolver> solver_;
};

}  // namespace

void bind_cones(nb::module_& module) {
  nb::class_<BoundSolver>(module, "ConeSolver")
      .def(nb::init<nb::handle, nb::handle>())
      .def("update", &BoundSolver::update)
      .def("solve", &BoundSolver::solve);
}

}  // namespace sonclust::python
