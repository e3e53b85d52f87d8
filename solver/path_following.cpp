#include <sonclust/framework.hpp>

#include "solver/step_rules.hpp"

namespace sonclust {
namespace {

// A run has stalled when this many iterations in a row each cut mu by less than this share.
constexpr int kSlowIterationsAllowed = 5;
constexpr double kSlowProgress = 1e-3;

}  // namespace

LoopEnd follow_path(Formulation& formulation, const StepFunction& step, const Observer& observer) {
  Iteration iteration{.position = detail::position_after(formulation, Step{})};
  int slow_iterations = 0;
  while (observer(iteration)) {
    if (slow_iterations == kSlowIterationsAllowed) return LoopEnd::stalled;
    const double previous_mu = iteration.position.mu;
    if (const auto failure = step(formulation, iteration)) return *failure;
    ++iteration.number;
    const bool slow = !(iteration.position.mu < (1 - kSlowProgress) * previous_mu);
    slow_iterations = slow ? slow_iterations + 1 : 0;
  }
  return LoopEnd::stopped;
}

StepFailure take_step(StepRule rule, Formulation& formulation, Iteration& iteration) {
  switch (rule) {
    case StepRule::mty:
      return detail::mty_step(formulation, iteration);
    case StepRule::mty_narrow:
      return detail::narrow_mty_step(formulation, iteration);
    case StepRule::mehrotra:
      break;
  }
  return detail::mehrotra_step(formulation, iteration);
}

LoopEnd follow_path(Formulation& formulation, StepRule rule, const Observer& observer) {
  const auto step = [rule](Formulation& moved, Iteration& iteration) {
    return take_step(rule, moved, iteration);
  };
  return follow_path(formulation, step, observer);
}

}  // namespace sonclust
