#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <utility>

#include <sonclust/cone_solver.hpp>

#include "boundary.hpp"

namespace sonclust::capi {
namespace {

static_assert(SONCLUST_CONE_ROTATED == static_cast<int>(ConeKind::rotated));
static_assert(SONCLUST_CONE_NUMERICAL_ERROR == static_cast<int>(ConeStatus::numerical_error));

constexpr std::array<std::pair<std::string_view, StepRule>, 3> kStepRules{
    {{"mehrotra", StepRule::mehrotra},
     {"mty", StepRule::mty},
     {"mty-narrow", StepRule::mty_narrow}}};

// These three fill storage that is kept, so that a control loop allocates nothing.

void fill(Eigen::VectorXd& vector, const double* given, int size, std::string_view name) {
  vector = Eigen::VectorXd::Map(view(given, size, name).data(), size);
}

/// The solver checks the rows.
void fill(Eigen::SparseMatrix<double>& matrix, const sonclust_columns& given, int rows, int columns,
          std::string_view name) {
  matrix.resize(rows, columns);
  if (given.starts == nullptr && given.rows == nullptr && given.values == nullptr) return;
  const auto starts = view(given.starts, columns + 1, "the array of a matrix's starts");
  if (starts.front() != 0 || !std::ranges::is_sorted(starts)) {
    throw InputError(Message("{}.starts must begin at 0, and never fall", name));
  }
  const auto places = view(given.rows, starts.back(), "the array of a matrix's rows");
  const auto values = view(given.values, starts.back(), "the array of a matrix's values");
  matrix.resizeNonZeros(starts.back());
  std::ranges::copy(starts, matrix.outerIndexPtr());
  std::ranges::copy(places, matrix.innerIndexPtr());
  std::ranges::copy(values, matrix.valuePtr());
}

void fill(ConeProgram& program, const sonclust_cone_program* pointer) {
  const auto given = read_struct(&required(pointer, "program"), "program");
  const int n = checked_count(given.variables, "variables");
  const int m = checked_count(given.constraints, "constraints");
  fill(program.c, given.c, n, "c");
  fill(program.b, given.b, m, "b");
  fill(program.P, given.P, n, n, "P");
  fill(program.A, given.A, m, n, "A");
  program.constant = given.constant;
  program.cones.clear();
  for (const auto [kind, rows] : view(given.cones, given.cone_count, "cones")) {
    if (kind < SONCLUST_CONE_ZERO || kind > SONCLUST_CONE_ROTATED) {
      throw InputError(Message("cone {} has the unknown kind {}", program.cones.size(), kind));
    }
    program.cones.push_back({static_cast<ConeKind>(kind), rows});
  }
}

/// Of a ConeIteration or a ConeSolution.
template <class Point>
sonclust_cone_point describe(const Point& point, int iterations) {
  return {sizeof(sonclust_cone_point),
          point.x.data(),
          point.s.data(),
          point.z.data(),
          point.objective,
          point.dual_objective,
          point.primal_residual,
          point.dual_residual,
          point.gap,
          point.seconds,
          iterations,
          -1,
          "",
          ""};
}

ConeSettings read_settings(const sonclust_cone_settings* pointer) {
  const auto given = read_struct(pointer, "settings");
  ConeSettings settings;
  settings.step_rule = choose(given.step_rule, kStepRules, "step_rule");
  set_unless_zero(settings.feasibility_tolerance, given.feasibility_tolerance);
  set_unless_zero(settings.gap_tolerance, given.gap_tolerance);
  set_unless_zero(settings.certificate_tolerance, given.certificate_tolerance);
  set_unless_zero(settings.reduced_tolerance, given.reduced_tolerance);
  set_unless_zero(settings.time_limit, given.time_limit);
  set_unless_zero(settings.max_iterations, given.max_iterations);
  set_unless_zero(settings.threads, given.threads);
  if (given.callback != nullptr) {
    settings.callback = [call = given.callback, context = given.context](const ConeIteration& at) {
      const sonclust_cone_point iterate = describe(at, at.iteration);
      return call(&iterate, context) != 0;
    };
  }
  return settings;
}

}  // namespace
}  // namespace sonclust::capi

using namespace sonclust;
using namespace sonclust::capi;

struct sonclust_cone_solver {
  explicit sonclust_cone_solver(ConeProgram first, ConeSettings settings)
      : given(std::move(first)), solver(given, std::move(settings)) {
    note_shape();
  }

  void note_shape() {
    variables = static_cast<int>(given.c.size());
    constraints = static_cast<int>(given.b.size());
  }

  ConeProgram given;  // The last one, even if the solver refused it.
  ConeSolver solver;
  int variables = 0;
  int constraints = 0;
  ConeSolution solution;
  sonclust_cone_point shown{};
  bool is_solving = false;
};

namespace {

sonclust_cone_solver& idle(sonclust_cone_solver* solver) {
  if (!required(solver, "solver").is_solving) return *solver;
  throw InputError("a callback cannot use the solver that calls it");
}

}  // namespace

sonclust_code sonclust_cone_solver_new(const sonclust_cone_program* program,
                                       const sonclust_cone_settings* settings,
                                       sonclust_cone_solver** solver) {
  return guarded(solver, [&] {
    ConeProgram first;
    fill(first, program);
    return new sonclust_cone_solver(std::move(first), read_settings(settings));
  });
}

sonclust_code sonclust_cone_solver_update(sonclust_cone_solver* solver,
                                          const sonclust_cone_program* program) {
  return guarded([&] {
    fill(idle(solver).given, program);
    solver->solver.update(solver->given);
    solver->note_shape();
  });
}

sonclust_code sonclust_cone_solver_start_from(sonclust_cone_solver* solver, const double* x,
                                              const double* z) {
  return guarded([&] {
    ConeSolution& start = idle(solver).solution;
    view(z, solver->constraints, "z");  // So that an error changes neither.
    fill(start.x, x, solver->variables, "x");
    fill(start.z, z, solver->constraints, "z");
  });
}

sonclust_code sonclust_cone_solver_solve(sonclust_cone_solver* solver, int warm_start,
                                         const sonclust_cone_point** solution) {
  return guarded(solution, [&] {
    ConeSolution& found = idle(solver).solution;
    const std::unique_ptr<bool, void (*)(bool*)> solving(&(solver->is_solving = true),
                                                         [](bool* flag) { *flag = false; });
    solver->solver.solve_into(found, warm_start != 0 ? ConeStart::warm : ConeStart::cold);
    sonclust_cone_point& shown = solver->shown = describe(found, found.iterations);
    shown.status = static_cast<int>(found.status);
    shown.status_name = to_string(found.status).data();
    shown.attempt = to_string(found.attempt).data();
    return &shown;
  });
}

void sonclust_cone_solver_free(sonclust_cone_solver* solver) { delete solver; }
