#include "solver/general/attempts.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <ostream>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

struct Entry {
  ConeAttempt attempt;
  int uses;  // The most in one solve.
};

// The next attempt is always the first of these that has a use left and is called for.
constexpr std::array kAttempts{
    Entry{ConeAttempt::equilibrated, 1},
    Entry{ConeAttempt::restretched, 12},  // Each gains some 7 of the 48 decades to the horizon.
    Entry{ConeAttempt::constraints_alone, 1},
    Entry{ConeAttempt::fitted, 1},
    Entry{ConeAttempt::unscaled, 1},
};

void divide(const std::vector<double>& values, double divisor, Eigen::VectorXd& result) {
  result = Eigen::VectorXd::Map(values.data(), std::ssize(values)) / divisor;
}

}  // namespace

bool Attempts::prepare(ConeAttempt attempt) {
  if (attempt == ConeAttempt::restretched) {
    // An iterate with uneven rotated cones shows better units than those that it was found in.
    const bool is_open = program_.has_objective() ? !findings_.has(kRay) : !findings_.is_feasible();
    return may_restretch_ && is_open && program_.fit_point(point_);
  }
  // A ray says nothing of feasibility, and an objective can hide a slight infeasibility.
  const bool is_of_constraints = attempt == ConeAttempt::constraints_alone;
  const bool is_called_for = is_of_constraints
                                 ? findings_.has(kRay) || !findings_.has_near(kSolution)
                                 : !findings_.has(kRay);
  if (!is_called_for) return false;
  program_.use_objective(!is_of_constraints);
  if (attempt == ConeAttempt::fitted) {
    program_.fit_all_numbers();
  } else if (attempt == ConeAttempt::unscaled) {
    program_.leave_unscaled();
  } else {
    program_.equilibrate();
  }
  return true;
}

void Attempts::follow(ConeAttempt attempt, StoppingRule& stopping) {
  // Short of the horizon, a doubtful proof only shows where to look next.
  const bool at_horizon = attempt == ConeAttempt::restretched && program_.is_at_horizon();
  may_restretch_ =
      !at_horizon && attempt != ConeAttempt::fitted && attempt != ConeAttempt::unscaled;
  const double loosest = std::max(settings_.certificate_tolerance, settings_.reduced_tolerance);
  double last_residual = kInfinity;
  const auto observe = [&](const Iteration& iteration) {
    program_.recover(point_);
    Assessment assessment = program_.assess(point_);
    const bool is_ray = assessment.as_infeasibility > loosest;
    const double residual = is_ray ? assessment.as_ray : assessment.as_infeasibility;
    const bool has_slowed = 2 * residual > std::exchange(last_residual, residual);
    if (residual <= loosest) program_.examine_proof(is_ray, has_slowed, point_, assessment);
    const bool is_near_proof = residual <= loosest && !assessment.is_doubtful;
    const bool goes_on = stopping.observe(iteration, assessment);
    if (assessment.is_doubtful && !at_horizon) {
      assessment.as_infeasibility = assessment.as_ray = kInfinity;
    }
    findings_.consider(point_, assessment, attempt, program_.has_objective());
    return goes_on && (!may_restretch_ || is_near_proof || !program_.has_outgrown_units());
  };
  stopping.begin(attempt);
  program_.embedding().start();
  last_end_ = follow_path(program_.embedding(), settings_.step_rule, std::ref(observe));
}

void Attempts::solve(Clock::time_point start, ConeSolution& solution) {
  StoppingRule stopping(settings_, start);
  findings_.clear();
  std::array entries = kAttempts;
  do {
    const auto next = std::ranges::find_if(
        entries, [&](const Entry& entry) { return entry.uses > 0 && prepare(entry.attempt); });
    if (next == entries.end()) break;
    --next->uses;
    follow(next->attempt, stopping);
  } while (!stopping.limit() && !findings_.has(kSolution) && !findings_.has(kInfeasibility));
  conclude(stopping, solution);
}

void Attempts::conclude(const StoppingRule& stopping, ConeSolution& solution) {
  using enum ConeStatus;
  const auto [status, evidence] = findings_.verdict(
      stopping.limit().value_or(last_end_ == LoopEnd::breakdown ? numerical_error : stalled));
  const Assessment& assessment = evidence.assessment;
  const bool is_ray = status == dual_infeasible || status == dual_infeasible_inaccurate;
  ConeIteration measures = assessment.as_solution;
  double primal_divisor = evidence.point.tau;
  double dual_divisor = evidence.point.tau;
  if (status == primal_infeasible || status == primal_infeasible_inaccurate) {
    measures = {0, kInfinity, kInfinity, kNan, assessment.as_infeasibility, kNan};
    primal_divisor = kNan;
    dual_divisor = -assessment.b_dot_z;
  } else if (is_ray) {
    measures = {0, -kInfinity, -kInfinity, assessment.as_ray, kNan, kNan};
    primal_divisor = -assessment.c_dot_x;
    dual_divisor = kNan;
  }
  program_.restore_rows(is_ray, evidence.point);
  divide(evidence.point.x, primal_divisor, solution.x);
  divide(evidence.point.s, primal_divisor, solution.s);
  divide(evidence.point.z, dual_divisor, solution.z);
  solution.status = status;
  solution.objective = measures.objective;
  solution.dual_objective = measures.dual_objective;
  solution.primal_residual = measures.primal_residual;
  solution.dual_residual = measures.dual_residual;
  solution.gap = measures.gap;
  solution.iterations = stopping.iterations();
  solution.factorizations = stopping.factorizations();
  solution.attempt = evidence.attempt;
  solution.attempts = stopping.attempts();
  solution.seconds = stopping.seconds();
  if (settings_.log != nullptr) *settings_.log << to_string(status) << '\n' << std::flush;
}

}  // namespace sonclust::detail::general
