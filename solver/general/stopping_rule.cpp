#include "solver/general/stopping_rule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::array kAnswers{ConeStatus::optimal, ConeStatus::primal_infeasible,
                              ConeStatus::dual_infeasible};
constexpr std::array kInaccurateAnswers{ConeStatus::optimal_inaccurate,
                                        ConeStatus::primal_infeasible_inaccurate,
                                        ConeStatus::dual_infeasible_inaccurate};

constexpr std::size_t kSolution = 0;
constexpr std::size_t kInfeasibility = 1;
constexpr std::size_t kRay = 2;

// An attempt is given up after this many iterations that bring no answer nearer.
constexpr int kIdleIterationsAllowed = 50;
constexpr int kIdleIterationsAtFloor = 5;
constexpr double kGain = 0.9;
constexpr double kNearAnswer = 1e3;  // Times the tolerance.
constexpr double kFallOfMu = 1e-2;
// Times the tolerance. A true proof has lost its doubt by then.
constexpr double kEndOfDoubt = 1e-3;

void write_line(std::ostream& log, const ConeIteration& record) {
  if (record.iteration == 0) {
    log << "iter        objective   dual objective   primal     dual      gap    step  seconds\n";
  }
  log << fmt::format("{:4} {:16.8e} {:16.8e} {:8.1e} {:8.1e} {:8.1e} {:7.4f} {:8.3f}\n",
                     record.iteration, record.objective, record.dual_objective,
                     record.primal_residual, record.dual_residual, record.gap, record.step,
                     record.seconds)
      << std::flush;
}

}  // namespace

StoppingRule::StoppingRule(const ConeSettings& settings, Clock::time_point start)
    : settings_(settings), start_(start) {}

double StoppingRule::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

StoppingRule::Errors StoppingRule::errors_of(const Assessment& assessment, double loosest) const {
  const auto over = [&](double value, double tolerance) {
    return std::isnan(value) ? kInfinity : value / std::max(tolerance, loosest);
  };
  const ConeIteration& solution = assessment.as_solution;
  return {std::max({over(solution.primal_residual, settings_.feasibility_tolerance),
                    over(solution.dual_residual, settings_.feasibility_tolerance),
                    over(solution.gap, settings_.gap_tolerance)}),
          over(assessment.as_infeasibility, settings_.certificate_tolerance),
          over(assessment.as_ray, settings_.certificate_tolerance)};
}

std::optional<ConeStatus> StoppingRule::reason_to_stop(const ConeIteration& record,
                                                       const Errors& errors) const {
  if (settings_.log != nullptr) write_line(*settings_.log, record);
  const bool wanted = !settings_.callback || settings_.callback(record);
  for (std::size_t kind = 0; kind < errors.size(); ++kind) {
    if (errors[kind] <= 1) return kAnswers[kind];
  }
  if (!wanted) return ConeStatus::interrupted;
  const int usual_limit = settings_.step_rule == StepRule::mty_narrow ? 2000 : 400;
  if (record.iteration >= settings_.max_iterations.value_or(usual_limit)) {
    return ConeStatus::iteration_limit;
  }
  if (record.seconds >= settings_.time_limit) return ConeStatus::time_limit;
  return std::nullopt;
}

StoppingRule::Verdict StoppingRule::verdict() const {
  for (std::size_t kind = 0; kind < best_.size(); ++kind) {
    if (status_ == kAnswers[kind] || status_ == kInaccurateAnswers[kind]) return {*status_, kind};
  }
  if (status_) return {*status_, kSolution};
  for (std::size_t kind = 0; kind < best_.size(); ++kind) {
    const Errors errors = errors_of(best_[kind].assessment, settings_.reduced_tolerance);
    if (best_[kind].error < kInfinity && errors[kind] <= 1) return {kInaccurateAnswers[kind], kind};
  }
  return {last_end_ == LoopEnd::breakdown ? ConeStatus::numerical_error : ConeStatus::stalled,
          kSolution};
}

bool StoppingRule::is_making_progress(const Errors& errors, double mu) {
  if (latest_.number == 0) errors_at_last_gain_.fill(kInfinity);
  bool gained = latest_.number == 0;
  for (std::size_t kind = 0; kind < errors.size(); ++kind) {
    if (!(errors[kind] < kGain * errors_at_last_gain_[kind])) continue;
    errors_at_last_gain_[kind] = errors[kind];
    gained = true;
  }
  if (gained) mu_at_last_gain_ = mu;
  idle_iterations_ = gained ? 0 : idle_iterations_ + 1;
  // Near an answer, every error falls with mu until rounding stops it.
  const double least = *std::min_element(errors_at_last_gain_.begin(), errors_at_last_gain_.end());
  const bool at_floor = least < kNearAnswer && mu < kFallOfMu * mu_at_last_gain_;
  return idle_iterations_ < (at_floor ? kIdleIterationsAtFloor : kIdleIterationsAllowed);
}

void StoppingRule::remember(std::size_t kind, double error, const UserPoint& point,
                            const Assessment& assessment) {
  Candidate& best = (kind != kSolution && assessment.is_doubtful ? doubtful_ : best_)[kind];
  // A proof is of no use until it is nearly one, but some solution is always returned.
  const bool wanted =
      kind == kSolution
          ? error < best.error || assessment.as_solution.iteration == 0
          : error < best.error && errors_of(assessment, settings_.reduced_tolerance)[kind] <= 1;
  if (!wanted) return;
  best.error = error;
  best.point = point;
  best.assessment = assessment;
}

bool StoppingRule::observe(const Iteration& iteration, const UserPoint& point,
                           Assessment assessment) {
  latest_ = iteration;
  if (iteration.number == 0) doubtful_ = {};
  ConeIteration& record = assessment.as_solution;
  record.iteration = earlier_iterations_ + iteration.number;
  record.step = iteration.step;
  record.seconds = seconds();
  const Errors errors = errors_of(assessment, 0);
  for (std::size_t kind = 0; kind < errors.size(); ++kind) {
    remember(kind, errors[kind], point, assessment);
  }
  if (!assessment.is_doubtful) {
    status_ = reason_to_stop(record, errors);
  } else {
    status_ = reason_to_stop(record, {errors[kSolution], kInfinity, kInfinity});
    if (std::min(errors[kInfeasibility], errors[kRay]) < kEndOfDoubt) return false;
  }
  return !status_ && is_making_progress(errors, iteration.position.mu);
}

void StoppingRule::end_attempt(LoopEnd end) {
  last_end_ = end;
  earlier_iterations_ += latest_.number + 1;  // The move to the next starting point is one.
  earlier_factorizations_ += latest_.factorizations;
}

double StoppingRule::loosest_for_proofs() const {
  return std::max(settings_.certificate_tolerance, settings_.reduced_tolerance);
}

void StoppingRule::accept_doubtful_proof() {
  for (const std::size_t kind : {kInfeasibility, kRay}) {
    if (doubtful_[kind].error == kInfinity) continue;
    best_[kind] = std::move(doubtful_[kind]);
    status_ = kInaccurateAnswers[kind];
    return;
  }
}

bool StoppingRule::turn_to_constraints() {
  const auto [status, kind] = verdict();
  if (set_aside_ || (status_ ? kind != kRay : status == ConeStatus::optimal_inaccurate))
    return false;
  set_aside_ = {std::exchange(status_, {}), std::exchange(best_[kSolution], {})};
  return true;
}

void StoppingRule::return_from_constraints() {
  const ConeStatus status = verdict().status;
  is_feasible_ = status == ConeStatus::optimal || status == ConeStatus::optimal_inaccurate;
  if (is_feasible_ || !status_) status_ = set_aside_->status;  // Not after a proof or a limit.
  best_[kSolution] = std::move(set_aside_->solution);
}

Outcome StoppingRule::conclude() {
  auto [status, kind] = verdict();
  if (kind == kRay && !is_feasible_) {
    if (best_[kInfeasibility].error < kInfinity) kind = kInfeasibility;
    status = kInaccurateAnswers[kind];
  }
  if (settings_.log != nullptr) *settings_.log << to_string(status) << '\n' << std::flush;
  return {status,
          std::move(best_[kind].point),
          best_[kind].assessment,
          earlier_iterations_ - 1,
          earlier_factorizations_,
          seconds()};
}

}  // namespace sonclust::detail::general
