// The Mizuno-Todd-Ye method as in the textbooks: straight steps, and neighbourhoods in the 2-norm.

#include <algorithm>

#include "solver/step_rules.hpp"

namespace sonclust::detail {
namespace {

constexpr double kInnerRadius = 0.25;
constexpr double kOuterRadius = 0.5;
constexpr int kMostCentringSteps = 50;
constexpr int kBisections = 14;

/// Newton steps towards the path until the point is in the inner neighbourhood. One full step is
/// enough after a predictor; a starting point may need several damped ones.
StepFailure centre(Formulation& formulation, Iteration& iteration) {
  for (int k = 0; k < kMostCentringSteps; ++k) {
    if (formulation.distance_from_path({}) <= kInnerRadius) return std::nullopt;
    if (!newton_direction(formulation, 1, iteration)) return LoopEnd::breakdown;
    const Step step{std::min(1.0, 0.9 * formulation.step_to_boundary({1, 0})), 0};
    const Position reached = position_after(formulation, step);
    if (!(reached.centrality > 0)) break;
    formulation.move(step);
    iteration.position = reached;
  }
  return LoopEnd::stalled;
}

double longest_step_in_outer_neighbourhood(Formulation& formulation) {
  double inside = 0;
  double outside = std::min(1.0, formulation.step_to_boundary({1, 0}));
  for (int k = 0; k < kBisections; ++k) {
    const double middle = (inside + outside) / 2;
    (formulation.distance_from_path({middle, 0}) <= kOuterRadius ? inside : outside) = middle;
  }
  return inside;
}

}  // namespace

StepFailure narrow_mty_step(Formulation& formulation, Iteration& iteration) {
  if (iteration.number == 0) {
    if (const auto failure = centre(formulation, iteration)) return failure;
  }
  if (!newton_direction(formulation, 0, iteration)) return LoopEnd::breakdown;
  iteration.step = longest_step_in_outer_neighbourhood(formulation);
  iteration.position = position_after(formulation, {iteration.step, 0});
  formulation.move({iteration.step, 0});
  return centre(formulation, iteration);
}

}  // namespace sonclust::detail
