#include "solver/step_rules.hpp"

namespace sonclust::detail {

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
