#include "sonclust/search/rough_solution.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/methods/admm.hpp"
#include "sonclust/search/polished_search.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// The multipliers inside the pieces are not to be trusted on the rim.
Solution cautious_solution(const Problem& problem, const Admm& admm, double margin) {
  const Index d = problem.dimension;
  Solution guess = admm.solution(admm.guess(margin));
  for (Index e = 0; e < problem.edges(); ++e) {
    if (is_inner(problem.graph, guess.partition, e)) make_room(&guess.delta[e * d], d, margin / 2);
  }
  return guess;
}

}  // namespace

Solution solve_roughly(const Problem& problem, Run& run) {
  // In a larger sample the edges are shorter, but the points have as far to move.
  const double growth = std::sqrt(
      std::max(1.0, static_cast<double>(problem.nodes()) / tuning::kNodesOfOrdinarySample));
  Admm admm(problem, tuning::kCautionOfAdmm * growth * Admm::natural_threshold(problem),
            kAdmmRelaxation, run.resources,
            problem.multiplicative ? 0 : tuning::kConjugateStepsInAdmm);
  const double steps = std::cbrt(growth) * (problem.dimension < tuning::kManyFeatures
                                                ? tuning::kAdmmSteps
                                                : tuning::kAdmmStepsForManyFeatures);
  int step = 0;
  do {
    admm.step();
    ++run.work.admm_steps;
  } while (++step < steps && run.may_continue());
  return cautious_solution(problem, admm, tuning::kFusedMargin);
}

RoughSolution solve_complete_graph_roughly(const Problem& problem, Run& run) {
  const Run::InStage stage(run, Stage::solve, problem.nodes());
  PolishedSearch search(problem, run, [](const Solution&) { return true; });
  const auto is_worth_mending = [&] {
    const auto& polished = search.nearest();
    return polished && polished->partition.count > tuning::kShareWorthMending * problem.nodes();
  };
  const int most_steps =
      std::min(tuning::kMostAdmmStepsOnCompleteGraph, run.options.max_iterations.value());
  Attempt last;
  if (!search.try_extremes()) {
    last = run_admm(problem, {}, run, [&](const Iterate& iterate) {
      return search.look(iterate) || is_worth_mending() || iterate.number >= most_steps;
    });
  }
  if (auto& found = search.found()) return {std::move(*found), true};
  if (is_worth_mending()) return {*search.nearest(), true};
  return {std::move(last.solution), false};
}

}  // namespace sonclust::detail
