#include <cmath>
#include <limits>

#include <sonclust/cone_solver.hpp>

#include "solver/general/convexity.hpp"
#include "solver/general/prepared_program.hpp"
#include "solver/library_threads.hpp"

namespace sonclust {
namespace {

using detail::general::Clock;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

Eigen::VectorXd divided(const std::vector<double>& values, double divisor) {
  Eigen::VectorXd result(values.size());
  for (Index k = 0; k < result.size(); ++k) result[k] = values[k] / divisor;
  return result;
}

ConeSolution solution_from(const detail::general::Outcome& outcome) {
  const detail::general::Assessment& assessment = outcome.assessment;
  ConeIteration measures = assessment.as_solution;
  double primal_divisor = outcome.point.tau;
  double dual_divisor = outcome.point.tau;
  if (outcome.status == ConeStatus::primal_infeasible ||
      outcome.status == ConeStatus::primal_infeasible_inaccurate) {
    measures = {0, kInfinity, kInfinity, kNan, assessment.as_infeasibility, kNan};
    primal_divisor = kNan;
    dual_divisor = -assessment.b_dot_z;
  } else if (outcome.status == ConeStatus::dual_infeasible ||
             outcome.status == ConeStatus::dual_infeasible_inaccurate) {
    measures = {0, -kInfinity, -kInfinity, assessment.as_ray, kNan, kNan};
    primal_divisor = -assessment.c_dot_x;
    dual_divisor = kNan;
  }
  return {.status = outcome.status,
          .x = divided(outcome.point.x, primal_divisor),
          .s = divided(outcome.point.s, primal_divisor),
          .z = divided(outcome.point.z, dual_divisor),
          .objective = measures.objective,
          .dual_objective = measures.dual_objective,
          .primal_residual = measures.primal_residual,
          .dual_residual = measures.dual_residual,
          .gap = measures.gap,
          .iterations = outcome.iterations,
          .factorizations = outcome.factorizations,
          .seconds = outcome.seconds};
}

}  // namespace

struct ConeSolver::State {
  ConeSettings settings;
  std::unique_ptr<detail::general::PreparedProgram> program;
  Clock::duration setup_time{};
};

ConeSolver::ConeSolver(const ConeProgram& program, ConeSettings settings)
    : state_(std::make_unique<State>()) {
  validate(settings);
  state_->settings = std::move(settings);
  update(program);
}

ConeSolver::ConeSolver(ConeSolver&&) noexcept = default;
ConeSolver& ConeSolver::operator=(ConeSolver&&) noexcept = default;
ConeSolver::~ConeSolver() = default;

void ConeSolver::update(const ConeProgram& program) {
  const detail::SerialLibraries serial;
  const auto start = Clock::now();
  detail::ProgramData data = detail::checked_copy(program);
  const detail::general::PreparedProgram* earlier = state_->program.get();
  if (earlier == nullptr || earlier->p() != data.p) {
    detail::general::require_positive_semidefinite(data.p);
  }
  state_->program = std::make_unique<detail::general::PreparedProgram>(
      std::move(data), state_->settings.form, earlier);
  state_->setup_time = Clock::now() - start;
}

ConeSolution ConeSolver::solve() {
  const detail::SerialLibraries serial;
  ConeSolution solution =
      solution_from(state_->program->solve(state_->settings, Clock::now() - state_->setup_time));
  solution.setup_seconds = std::chrono::duration<double>(state_->setup_time).count();
  return solution;
}

ConeSolution solve(const ConeProgram& program, const ConeSettings& settings) {
  return ConeSolver(program, settings).solve();
}

}  // namespace sonclust
