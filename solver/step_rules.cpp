#include "solver/step_rules.hpp"

namespace sonclust::detail {

StepFailure take_step(StepRule rule, Formulation& formulation, Iteration& iteration) {
  switch (rule) {
    case StepRule::mty:
      return mty_step(formulation, iteration);
    case StepRule::mty_narrow:
      return narrow_mty_step(formulation, iteration);
    case StepRule::mehrotra:
      break;
  }
  return mehrotra_step(formulation, iteration);
}

Position position_after(Formulation& formulation, Step step) {
  Position position;
  formulation.probe({&step, 1}, {&position, 1});
  return position;
}

bool newton_direction(Formulation& formulation, double sigma, Iteration& iteration) {
  ++iteration.factorizations;
  return formulation.factorize() && formulation.solve_newton(sigma);
}

}  // namespace sonclust::detail
