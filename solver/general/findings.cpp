#include "solver/general/findings.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::array kAnswers{ConeStatus::optimal, ConeStatus::primal_infeasible,
                              ConeStatus::dual_infeasible};
constexpr std::array kInaccurateAnswers{ConeStatus::optimal_inaccurate,
                                        ConeStatus::primal_infeasible_inaccurate,
                                        ConeStatus::dual_infeasible_inaccurate};

}  // namespace

Errors errors_of(const Assessment& assessment, const ConeSettings& settings, double loosest) {
  const auto over = [&](double value, double tolerance) {
    return std::isnan(value) ? kInfinity : value / std::max(tolerance, loosest);
  };
  const ConeIteration& solution = assessment.as_solution;
  return {std::max({over(solution.primal_residual, settings.feasibility_tolerance),
                    over(solution.dual_residual, settings.feasibility_tolerance),
                    over(solution.gap, settings.gap_tolerance)}),
          over(assessment.as_infeasibility, settings.certificate_tolerance),
          over(assessment.as_ray, settings.certificate_tolerance)};
}

void Findings::clear(const ProgramData& data) {
  for (Candidate& best : best_) {
    best.point.make_room_for(data);
    best.error = kInfinity;
    best.is_near = false;
  }
  has_point_ = is_feasible_ = is_nearly_feasible_ = false;
}

void Findings::consider(const UserPoint& point, const Assessment& assessment, ConeAttempt attempt,
                        bool has_objective) {
  const Errors errors = errors_of(assessment, settings_);
  const Errors reduced = errors_of(assessment, settings_, settings_.reduced_tolerance);
  const auto keep = [&](Answer answer) {
    Candidate& best = best_[answer];
    best.error = errors[answer];
    best.is_near = reduced[answer] <= 1;
    best.attempt = attempt;
    best.point = point;
    best.assessment = assessment;
  };
  if (!has_objective) {
    is_feasible_ |= errors[kSolution] <= 1;
    is_nearly_feasible_ |= reduced[kSolution] <= 1;
  } else if (!std::exchange(has_point_, true) ||
             std::pair{reduced[kSolution] > 1, errors[kSolution]} <
                 std::pair{!has_near(kSolution), best_[kSolution].error}) {
    keep(kSolution);
  }
  // A proof is of no use until it is nearly one.
  for (const Answer answer : {kInfeasibility, kRay}) {
    const Candidate& best = best_[answer];
    const bool is_better = !best.is_near || std::pair{assessment.is_doubtful, errors[answer]} <
                                                std::pair{best.assessment.is_doubtful, best.error};
    if (reduced[answer] <= 1 && is_better) keep(answer);
  }
}

bool Findings::has(Answer answer) const {
  const Candidate& best = best_[answer];
  return best.error <= 1 || (answer != kSolution && best.is_near && best.assessment.is_doubtful);
}

Findings::Verdict Findings::verdict(ConeStatus ending) {
  const auto give = [&](Answer answer, bool is_borne_out = true) {
    Candidate& best = best_[answer];
    const bool is_plain = best.error <= 1 && (answer == kSolution || !best.assessment.is_doubtful);
    return Verdict{(is_plain && is_borne_out ? kAnswers : kInaccurateAnswers)[answer], best};
  };
  if (has(kSolution)) return give(kSolution);
  if (has(kInfeasibility)) return give(kInfeasibility);
  if (has(kRay) && is_nearly_feasible_) return give(kRay);
  // On its way to a distant solution an iterate can look like a proof, so a rough proof counts only
  // when progress has ended. A rough solution is what it seems.
  const bool has_run_out = ending == ConeStatus::stalled || ending == ConeStatus::numerical_error;
  if (has_near(kSolution) && !has(kRay) && ending != ConeStatus::interrupted)
    return give(kSolution);
  if (has_run_out && has_near(kInfeasibility) && !is_feasible_) return give(kInfeasibility);
  if (has_run_out && has_near(kRay)) return give(kRay, false);
  return {ending, best_[kSolution]};
}

}  // namespace sonclust::detail::general
