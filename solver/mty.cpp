// The Mizuno-Todd-Ye method in a wide neighbourhood. Both half steps follow the arc
// X + a d1 + a^2 d2, which agrees with the path they aim along to second order.

#include <algorithm>
#include <array>

#include "solver/step_rules.hpp"

namespace sonclust::detail {
namespace {

constexpr double kNeighbourhood = 0.1;  // The predictor keeps every eigenvalue above this times mu.
constexpr double kShortestStep = 1e-6;
// After a predictor this long the path is nearly straight, and centring is not worth a
// factorisation.
constexpr double kLongStep = 0.5;
constexpr int kProbes = Formulation::kMaxProbes;

using Lengths = std::array<double, kProbes>;

struct ArcPoint {
  double length = 0;
  Position position;
};

Step along_arc(double length) { return {length, length * length}; }

std::array<Position, kProbes> probe_arc(Formulation& formulation, const Lengths& lengths) {
  std::array<Step, kProbes> steps;
  std::transform(lengths.begin(), lengths.end(), steps.begin(), along_arc);
  std::array<Position, kProbes> positions;
  formulation.probe(steps, positions);
  return positions;
}

/// The farthest point of the arc that stays in the neighbourhood: a coarse grid, then finer ones
/// between the last length that stayed and the first that left.
ArcPoint farthest_in_neighbourhood(Formulation& formulation, const Position& start) {
  const double least_centrality = std::min(kNeighbourhood, start.centrality / 2);
  ArcPoint inside{0, start};
  double outside = 1;
  Lengths lengths{0.2, 0.4, 0.6, 0.75, 0.88, 0.96};
  while (outside > kShortestStep) {
    const auto positions = probe_arc(formulation, lengths);
    for (int k = 0; k < kProbes; ++k) {
      if (!(positions[k].centrality >= least_centrality)) {
        outside = lengths[k];
        break;
      }
      inside = {lengths[k], positions[k]};
    }
    const double width = outside - inside.length;
    if (width < 0.25 * inside.length && width < 0.04) break;
    for (int k = 0; k < kProbes; ++k) lengths[k] = inside.length + width * (k + 1) / (kProbes + 1);
  }
  return inside;
}

ArcPoint most_central(Formulation& formulation, const Position& start) {
  const Lengths lengths{0.1, 0.3, 0.5, 0.7, 0.85, 1};
  const auto positions = probe_arc(formulation, lengths);
  ArcPoint best{0, start};
  for (int k = 0; k < kProbes; ++k) {
    if (positions[k].centrality > best.position.centrality) best = {lengths[k], positions[k]};
  }
  return best;
}

/// d1 aims at first_sigma mu, and d2 adds second_sigma mu to its second-order term.
bool find_arc(Formulation& formulation, double first_sigma, double second_sigma,
              Iteration& iteration) {
  return newton_direction(formulation, first_sigma, iteration) &&
         formulation.solve_correction(second_sigma);
}

void move_to(Formulation& formulation, const ArcPoint& point, Iteration& iteration) {
  formulation.move(along_arc(point.length));
  iteration.position = point.position;
}

}  // namespace

StepFailure mty_step(Formulation& formulation, Iteration& iteration) {
  // The corrector of the last predictor comes first, so that a run that stops never pays for it.
  // After a long step it shares the next predictor's factor instead, as a pull towards the path in
  // d2; the less that step left undone, the weaker the pull.
  const bool shares_factor = iteration.step >= kLongStep;
  if (iteration.number > 0 && !shares_factor) {
    if (!find_arc(formulation, 1, 0, iteration)) return LoopEnd::breakdown;
    move_to(formulation, most_central(formulation, iteration.position), iteration);
  }
  const double pull = shares_factor ? 1 - iteration.step : 0;
  if (!find_arc(formulation, 0, pull, iteration)) return LoopEnd::breakdown;
  const ArcPoint predicted = farthest_in_neighbourhood(formulation, iteration.position);
  move_to(formulation, predicted, iteration);
  iteration.step = predicted.length;
  return std::nullopt;
}

}  // namespace sonclust::detail
