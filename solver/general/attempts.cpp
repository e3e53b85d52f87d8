#include "solver/general/attempts.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <ostream>
#include <utility>

#include "solver/general/bold_step.hpp"
#include "solver/step_rules.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
// A warm start is given up after so many steps that are shorter than this.
constexpr double kShortStep = 0.1;
constexpr int kShortStepsAllowed = 3;

// Measuring an iterate on the user's data costs a sixth of an iteration, so it is left out while mu
// falls quickly and the gap is plainly more than this many times its tolerance.
constexpr double kFarGap = 10;

struct Entry {
  ConeAttempt attempt;
  int uses;  // The most in one solve.
};

// The next attempt is always the first of these that has a use left and is called for.
constexpr std::array kAttempts{
    Entry{ConeAttempt::warm_start, 1},        Entry{ConeAttempt::equilibrated, 1},
    Entry{ConeAttempt::restretched, 12},  // Each gains some 7 of the 48 decades to the horizon.
    Entry{ConeAttempt::constraints_alone, 1}, Entry{ConeAttempt::fitted, 1},
    Entry{ConeAttempt::unscaled, 1},
};

void divide(const std::vector<double>& values, double divisor, Eigen::VectorXd& result) {
  result = Eigen::VectorXd::Map(values.data(), std::ssize(values)) / divisor;
}

}  // namespace

bool Attempts::prepare(ConeAttempt attempt, const ConeSolution* earlier, Workers& workers) {
  using enum ConeAttempt;
  if (attempt == restretched) {
    // An iterate with uneven rotated cones shows better units than those that it was found in.
    const bool is_open = program_.has_objective() ? !findings_.has(kRay) : !findings_.is_feasible();
    if (!may_restretch_ || !is_open || !program_.fit_point(point_)) return false;
  } else if (attempt == constraints_alone) {
    // A ray says nothing of feasibility, and an objective can hide a slight infeasibility.
    if (findings_.has_near(kSolution) && !findings_.has(kRay)) return false;
    program_.use_objective(false);
    program_.equilibrate();
  } else {
    if (findings_.has(kRay) || (attempt == warm_start && earlier == nullptr)) return false;
    program_.use_objective(true);
    program_.equilibrate();
    if (attempt == warm_start) return program_.start_near(*earlier, workers);
    if (attempt == fitted) program_.fit_all_numbers();
    if (attempt == unscaled) program_.leave_unscaled();
  }
  program_.embedding().start(workers);
  return true;
}

Assessment Attempts::assess_iterate(bool examines_proof) {
  program_.recover(point_);
  Assessment assessment = program_.assess(point_);
  if (!examines_proof) return assessment;
  const double loosest = std::max(settings_.certificate_tolerance, settings_.reduced_tolerance);
  const bool is_ray = assessment.as_infeasibility > loosest;
  const double residual = is_ray ? assessment.as_ray : assessment.as_infeasibility;
  const bool has_slowed = 2 * residual > std::exchange(last_proof_residual_, residual);
  assessment.is_near_proof = residual <= loosest;
  if (assessment.is_near_proof) program_.examine_proof(is_ray, has_slowed, point_, assessment);
  return assessment;
}

ConeIteration Attempts::with_vectors(ConeIteration record) {
  if (!settings_.callback) return record;
  shown_ = point_;
  program_.restore_rows(false, shown_);
  for (auto* vector : {&shown_.x, &shown_.s, &shown_.z}) {
    for (double& entry : *vector) entry /= shown_.tau;
  }
  record.x = shown_.x;
  record.s = shown_.s;
  record.z = shown_.z;
  return record;
}

void Attempts::follow(ConeAttempt attempt, StoppingRule& stopping) {
  using enum ConeAttempt;
  const bool is_warm = attempt == warm_start;
  const bool at_horizon = attempt == restretched && program_.is_at_horizon();
  const bool is_final = at_horizon || attempt == fitted || attempt == unscaled;
  const bool is_watched = settings_.log != nullptr || settings_.callback;
  may_restretch_ = !is_final && !is_warm;
  last_proof_residual_ = kInfinity;
  Embedding& embedding = program_.embedding();

  const auto keep = [&](Assessment assessment) {
    // Short of the horizon, a doubtful proof only shows where to look next.
    if (is_warm || (assessment.is_doubtful && !at_horizon)) {
      assessment.as_infeasibility = assessment.as_ray = kInfinity;
    }
    findings_.consider(point_, assessment, attempt, program_.has_objective());
  };
  double last_mu = kInfinity;
  int short_steps = 0;
  bool is_judged = false;
  const auto observe = [&](const Iteration& iteration) {
    const double mu = iteration.position.mu;
    is_judged = 2 * mu > std::exchange(last_mu, mu) ||
                !(embedding.rough_gap(mu) > kFarGap * settings_.gap_tolerance);
    const Assessment assessment =
        is_judged || is_watched ? assess_iterate(is_judged) : Assessment();
    if (is_judged) keep(assessment);
    if (!stopping.report(iteration, with_vectors(assessment.as_solution))) return false;
    if (is_judged && !stopping.wants_more(assessment, mu)) return false;
    if (assessment.is_near_proof && !assessment.is_doubtful) return !is_warm;
    short_steps += is_warm && iteration.number > 0 && iteration.step < kShortStep ? 1 : 0;
    return short_steps < kShortStepsAllowed && (is_final || !program_.has_outgrown_units());
  };
  const auto step = [&](Formulation&, Iteration& iteration) {
    if (settings_.custom_step) return settings_.custom_step(embedding, iteration);
    return settings_.step_rule == StepRule::mehrotra
               ? bold_step(embedding, iteration)
               : take_step(settings_.step_rule, embedding, iteration);
  };
  stopping.begin(attempt);
  last_end_ = follow_path(embedding, std::ref(step), std::ref(observe));
  if (!is_judged) keep(assess_iterate(true));
}

/// Large terms in a starting point can hide a contradiction from the relative residuals.
bool Attempts::accepts_warm_result() {
  return findings_.has(kSolution) &&
         program_.embedding().largest_residual() <= kMostExcused * settings_.feasibility_tolerance;
}

void Attempts::solve(Clock::time_point began, ConeStart start, ConeSolution& solution) {
  StoppingRule stopping(settings_, began);
  Workers workers(settings_.threads);
  findings_.clear(program_.data());
  const ConeSolution* earlier = start == ConeStart::warm ? &solution : nullptr;
  std::array entries = kAttempts;
  do {
    const auto next = std::ranges::find_if(entries, [&](const Entry& entry) {
      return entry.uses > 0 && prepare(entry.attempt, earlier, workers);
    });
    if (next == entries.end()) break;
    --next->uses;
    follow(next->attempt, stopping);
    earlier = nullptr;
    if (next->attempt == ConeAttempt::warm_start && !accepts_warm_result() &&
        stopping.start_afresh()) {
      findings_.clear(program_.data());
    }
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
