#include "solver/general/bold_step.hpp"

#include <algorithm>

#include "solver/step_rules.hpp"

namespace sonclust::detail::general {
namespace {

// The constants were chosen on the sets of benchmarks/cone_programs.py.
constexpr double kMostSigma = 0.3;
// Where the boundary blocks little of the predictor, the step leaves the same share of that, and at
// least the second share of the way.
constexpr double kLittleBlocked = 0.1;
constexpr double kLeastLeft = 1e-4;
constexpr double kMostCorrectors = 4;
constexpr double kLongEnough = 0.9;
constexpr double kLeastGain = 1.05;

/// Each corrector aims at a somewhat longer step, and costs a solve. Returns the new boundary.
double lengthen_by_correctors(Embedding& embedding, double sigma, double boundary) {
  const double correctors = std::min(kMostCorrectors, embedding.dearness());
  for (int k = 1; k <= correctors && boundary < kLongEnough; ++k) {
    const double before = boundary;
    const double length = std::min(1.0, 1.5 * boundary + 0.2);
    boundary = embedding.correct_centrality(length, 1 - length * (1 - sigma), boundary);
    if (boundary < kLeastGain * before) break;
  }
  return boundary;
}

}  // namespace

StepFailure bold_step(Embedding& embedding, Iteration& iteration) {
  if (!newton_direction(embedding, 0, iteration)) return LoopEnd::breakdown;
  const double blocked = 1 - std::min(1.0, embedding.step_to_boundary({1, 0}));
  const double sigma = blocked * blocked * std::min(blocked, kMostSigma);
  if (!embedding.solve_correction(sigma)) return LoopEnd::breakdown;
  const double boundary =
      lengthen_by_correctors(embedding, sigma, embedding.step_to_boundary({1, 1}));
  if (blocked < kLittleBlocked) {
    const double share = 1 - std::max(kLittleBlocked * blocked, kLeastLeft);
    if (move_if_central(embedding, std::min(1.0, share * boundary), iteration)) return std::nullopt;
  }
  return move_short_of(embedding, boundary, iteration);
}

}  // namespace sonclust::detail::general
