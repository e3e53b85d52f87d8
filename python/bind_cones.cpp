#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <sstream>

#include <sonclust/cone_solver.hpp>
#include <sonclust/error.hpp>

#include "convert.hpp"
#include "unlocked.hpp"

namespace sonclust::python {
namespace {

using Vector = Array<double, 1>;

Eigen::VectorXd to_eigen(nb::handle values, const char* name) {
  Vector array;
  if (!nb::try_cast(values, array)) throw InputError(std::string(name) + " has the wrong shape");
  return Eigen::VectorXd::Map(array.data(), static_cast<Index>(array.size()));
}

/// The record is a _Columns of _cones.py. The solver checks the rows; they need not be sorted.
Eigen::SparseMatrix<double> to_sparse(nb::handle columns, const char* name) {
  const auto starts = field<Array<std::int32_t, 1>>(columns, "starts");
  const auto rows = field<Array<std::int32_t, 1>>(columns, "rows");
  const auto values = field<Vector>(columns, "values");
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
  ConeProgram program{.P = to_sparse(record.attr("P"), "P"),
                      .c = to_eigen(record.attr("c"), "c"),
                      .A = to_sparse(record.attr("A"), "A"),
                      .b = to_eigen(record.attr("b"), "b")};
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
  settings.threads = field<int>(record, "threads");
  return settings;
}

/// The fields of ConeSolution in _cones.py, in order.
nb::tuple describe(const ConeSolution& solution) {
  return nb::make_tuple(to_string(solution.status), to_array(solution.x), to_array(solution.s),
                        to_array(solution.z), solution.objective, solution.dual_objective,
                        solution.primal_residual, solution.dual_residual, solution.gap,
                        solution.iterations, solution.seconds, to_string(solution.attempt),
                        solution.attempts);
}

/// Likewise for ConeIteration.
nb::tuple describe(const ConeIteration& record) {
  return nb::make_tuple(record.iteration, to_array(record.x), to_array(record.s),
                        to_array(record.z), record.objective, record.dual_objective,
                        record.primal_residual, record.dual_residual, record.gap, record.step,
                        record.seconds);
}

/// The records are those of ConeSolver in _cones.py, which lets one thread in at a time.
class BoundSolver {
 public:
  BoundSolver(nb::handle program, nb::handle options) : program_(read_program(program)) {
    ConeSettings settings = read_settings(options);
    if (field<bool>(options, "verbose")) settings.log = &log_.emplace();
    if (log_ || !options.attr("callback").is_none()) {
      settings.callback = [this](const ConeIteration& record) { return observe(record); };
    }
    settings.may_continue = [this] { return unlocked_.may_continue(); };
    const nb::gil_scoped_release release;
    solver_ = std::make_unique<ConeSolver>(program_, std::move(settings));
  }

  /// A part that is None stays as it is.
  void update(nb::handle c, nb::handle a, nb::handle b, nb::handle p) {
    require_idle();
    if (!c.is_none()) given_.c = to_eigen(c, "c");
    if (!a.is_none()) given_.A = to_sparse(a, "A");
    if (!b.is_none()) given_.b = to_eigen(b, "b");
    if (!p.is_none()) given_.P = to_sparse(p, "P");
    const auto swap_parts = [&] {
      if (!c.is_none()) program_.c.swap(given_.c);
      if (!a.is_none()) program_.A.swap(given_.A);
      if (!b.is_none()) program_.b.swap(given_.b);
      if (!p.is_none()) program_.P.swap(given_.P);
    };
    swap_parts();
    try {
      const nb::gil_scoped_release release;
      solver_->update(program_);
    } catch (...) {
      swap_parts();
      throw;
    }
  }

  void start_from(nb::handle x, nb::handle z) {
    require_idle();
    solution_.x = to_eigen(x, "x");
    solution_.z = to_eigen(z, "z");
  }

  /// The observer is None, or takes the fields of each iterate and says whether to go on.
  nb::tuple solve(bool is_warm, nb::handle observer) {
    require_idle();
    if (log_) log_->str("");
    const std::unique_ptr<nb::handle, void (*)(nb::handle*)> solving(
        &(observer_ = observer), [](nb::handle* held) { *held = {}; });
    unlocked_.run([&] {
      solver_->solve_into(solution_, is_warm ? ConeStart::warm : ConeStart::cold);
      return true;
    });
    if (log_) print_log();
    return describe(solution_);
  }

 private:
  void require_idle() const {
    if (observer_) throw InputError("a callback cannot use the solver that calls it");
  }

  bool observe(const ConeIteration& record) {
    bool goes_on = true;
    unlocked_.call_python([&] {
      if (log_) print_log();
      if (!observer_.is_none()) goes_on = nb::cast<bool>(observer_(*describe(record)));
    });
    return goes_on;
  }

  /// Through sys.stdout, which a notebook redirects.
  void print_log() {
    nb::print(log_->str().c_str(), nb::str(""));
    log_->str("");
  }

  ConeProgram program_;
  ConeProgram given_;
  ConeSolution solution_;
  std::optional<std::ostringstream> log_;
  nb::handle observer_;  // Null between solves.
  Unlocked unlocked_;
  std::unique_ptr<ConeSolver> solver_;
};

}  // namespace

void bind_cones(nb::module_& module) {
  nb::class_<BoundSolver>(module, "ConeSolver")
      .def(nb::init<nb::handle, nb::handle>())
      .def("update", &BoundSolver::update, nb::arg().none(), nb::arg().none(), nb::arg().none(),
           nb::arg().none())
      .def("start_from", &BoundSolver::start_from)
      .def("solve", &BoundSolver::solve, nb::arg(), nb::arg().none());
}

}  // namespace sonclust::python
