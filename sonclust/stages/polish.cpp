#include "sonclust/stages/polish.hpp"

#include <utility>

#include "sonclust/graph/contraction.hpp"
#include "sonclust/stages/centroid_newton.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

struct Minimized {
  NewtonEnd end;
  Solution solution;
};

Minimized minimize(const Problem& coarse, Solution start, Finish finish, Run& run) {
  if (coarse.edges() == 0) {
    start.x = coarse.points;
    return {NewtonEnd::converged, std::move(start)};
  }
  if (finish == Finish::extended) {
    CentroidNewton<Extended> newton(coarse, std::move(start), run);
    const NewtonEnd end = newton.minimize<Extended>(2 * tuning::kMostNewtonSteps, 0);
    return {end, newton.solution()};
  }
  CentroidNewton<double> newton(coarse, std::move(start), run);
  NewtonEnd end = newton.minimize<double>(tuning::kMostNewtonSteps, 1);
  if (end == NewtonEnd::converged && finish != Finish::plain &&
      (finish == Finish::sharp || newton.closest() < tuning::kVeryClose)) {
    // The checker divides the gradient by the least distance, and the room may be as small again.
    const double sharpness =
        finish == Finish::sharp ? 0 : std::pow(newton.closest() / tuning::kVeryClose, 2);
    end = newton.minimize<Extended>(tuning::kMostNewtonSteps, sharpness);
  }
  return {end, newton.solution()};
}

}  // namespace

bool polish(const Problem& problem, Solution& solution, Finish finish, int most_merges, Run& run) {
  const Run::InStage stage(run, Stage::polish, problem.nodes());
  const Contraction contraction = contract(problem, solution.partition);
  auto [end, coarse] =
      minimize(contraction.problem, average(problem, contraction, solution), finish, run);
  if (end == NewtonEnd::failed) return false;
  if (end == NewtonEnd::collided &&
      (most_merges == 0 || !polish(contraction.problem, coarse, finish, most_merges - 1, run))) {
    return false;
  }
  lift(problem, contraction, coarse, solution);
  return true;
}

}  // namespace sonclust::detail
