#include "sonclust/search/continuation.hpp"

#include "sonclust/graph/contraction.hpp"
#include "sonclust/linear/elimination.hpp"
#include "sonclust/methods/interior_point.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// Whether one iteration in double-double, with its passes and its factor, is within the budget.
bool is_affordable(const Problem& problem) {
  const double d = problem.dimension;
  const double passes =
      tuning::kOperationsPerEdgeEntry * (d + 1) * static_cast<double>(problem.edges());
  return passes <= tuning::kAffordableOperations &&
         passes + plan_elimination(problem.graph).operations * d * d * std::min(d, 10.0) <=
             tuning::kAffordableOperations;
}

}  // namespace

Attempt continue_in_extended_precision(const Problem& problem, Attempt given, Run& run,
                                       const StopTest& stop_test) {
  if (given.end == End::done || run.options.precision != Precision::automatic ||
      !run.may_continue()) {
    return given;
  }
  const Solution& last = given.solution;
  const Index d = problem.dimension;
  // The published test needs a tiny gap on every edge, and a contracted edge keeps its old gap.
  const bool may_contract = run.options.test == Test::polished;
  const Contraction contraction =
      contract(problem, components(problem.graph, [&](Index e) {
                 return may_contract && is_inner(problem.graph, last.partition, e) &&
                        squared_length(&last.delta[e * d], d) < 1 - 2 * tuning::kRoomToSpare;
               }));
  if (!has_separated_ends(contraction.problem) || !is_affordable(contraction.problem)) return given;

  const auto lifted = [&](const Solution& coarse) {
    Solution solution = last;
    lift(problem, contraction, coarse, solution);
    return solution;
  };
  const Attempt finer =
      run_interior_point<Extended>(contraction.problem, run, [&](const Iterate& coarse) {
        Iterate whole = coarse;
        whole.guess = compose(contraction.parts, coarse.guess);
        whole.solution = [&] { return lifted(coarse.solution()); };
        return stop_test(whole);
      });
  return {finer.end, lifted(finer.solution)};
}

}  // namespace sonclust::detail
