#include "solver/general/stopping_rule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <ostream>
#include <utility>

namespace sonclust::detail::general {
namespace {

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

double StoppingRule::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

void StoppingRule::begin(ConeAttempt attempt) {
  if (attempts_++ > 0 && settings_.log != nullptr) {
    *settings_.log << "next attempt: " << to_string(attempt) << '\n';
  }
  earlier_factorizations_ += std::exchange(latest_factorizations_, 0);
  errors_at_last_gain_.fill(std::numeric_limits<double>::infinity());
  idle_iterations_ = 0;
}

bool StoppingRule::start_afresh() {
  uncharged_ = iterates_;
  if (limit_ == ConeStatus::iteration_limit) limit_.reset();
  return !limit_;
}

std::optional<ConeStatus> StoppingRule::limit_at(const ConeIteration& record) const {
  if (settings_.callback && !settings_.callback(record)) return ConeStatus::interrupted;
  if (settings_.may_continue && !settings_.may_continue()) return ConeStatus::interrupted;
  const int usual_limit = settings_.step_rule == StepRule::mty_narrow ? 2000 : 400;
  if (record.iteration - uncharged_ >= settings_.max_iterations.value_or(usual_limit)) {
    return ConeStatus::iteration_limit;
  }
  if (record.seconds >= settings_.time_limit) return ConeStatus::time_limit;
  return std::nullopt;
}

bool StoppingRule::is_making_progress(const Errors& errors, double mu) {
  bool gained = false;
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

bool StoppingRule::report(const Iteration& iteration, ConeIteration record) {
  latest_factorizations_ = iteration.factorizations;
  record.iteration = iterates_++;
  record.step = iteration.step;
  record.seconds = seconds();
  if (settings_.log != nullptr) write_line(*settings_.log, record);
  limit_ = limit_at(record);
  return !limit_;
}

bool StoppingRule::wants_more(const Assessment& assessment, double mu) {
  const Errors errors = errors_of(assessment, settings_);
  const double as_proof = std::min(errors[kInfeasibility], errors[kRay]);
  return errors[kSolution] > 1 && as_proof > (assessment.is_doubtful ? kEndOfDoubt : 1) &&
         is_making_progress(errors, mu);
}

}  // namespace sonclust::detail::general
