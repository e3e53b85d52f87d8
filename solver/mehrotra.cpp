#include <algorithm>

#include "solver/step_rules.hpp"

namespace sonclust::detail {
namespace {

constexpr double kShareOfBoundary = 0.99;
constexpr double kLeastCentrality = 1e-3;
constexpr double kBacktrack = 0.8;
constexpr double kShortestStep = 1e-6;

}  // namespace

bool move_if_central(Formulation& formulation, double length, Iteration& iteration) {
  const double least_centrality = std::min(kLeastCentrality, iteration.position.centrality / 2);
  const Position reached = position_after(formulation, {length, length});
  if (!(reached.centrality > least_centrality)) return false;
  formulation.move({length, length});
  iteration.step = length;
  iteration.position = reached;
  return true;
}

StepFailure move_short_of(Formulation& formulation, double boundary, Iteration& iteration) {
  double length = std::min(1.0, kShareOfBoundary * boundary);
  while (length > kShortestStep) {
    if (move_if_central(formulation, length, iteration)) return std::nullopt;
    length *= kBacktrack;
  }
  return LoopEnd::stalled;
}

StepFailure mehrotra_step(Formulation& formulation, Iteration& iteration) {
  if (!newton_direction(formulation, 0, iteration)) return LoopEnd::breakdown;
  const double blocked = 1 - std::min(1.0, formulation.step_to_boundary({1, 0}));
  if (!formulation.solve_correction(blocked * blocked * blocked)) return LoopEnd::breakdown;
  return move_short_of(formulation, formulation.step_to_boundary({1, 1}), iteration);
}

}  // namespace sonclust::detail
