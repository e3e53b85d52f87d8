#include "sonclust/search/extended.hpp"

#include "sonclust/graph/contraction.hpp"
#include "sonclust/linear/elimination.hpp"
#include "sonclust/methods/interior_point.hpp"

namespace sonclust::detail {
namespace {

constexpr double kRoomToSpare = 1e-3;
// Operations in double-double for each factorisation, which is about a second's worth.
constexpr double kAffordableOperations = 3e8;
constexpr double kOperationsPerEdgeEntry = 500;

bool is_affordable(const Problem& problem) {
  const double d = problem.dimension;
  const double passes = kOperationsPerEdgeEntry * (d + 1) * static_cast<double>(problem.edges());
  return passes <= kAffordableOperations &&
         passes + plan_elimination(problem.graph, 0).operations * d * d * std::min(d, 10.0) <=
             kAffordableOperations;
}

}  // namespace

void continue_in_extended_precision(const Problem& problem, Solution& last, Run& run,
                                    const Watcher& watcher) {
  if (run.options.precision != Precision::automatic || !run.may_continue()) return;
  const Index d = problem.dimension;
  // The published test needs a tiny gap in every edge, which old multipliers would not give.
  const bool may_contract = run.options.test == Test::polished;
  const Contraction contraction = contract(
      problem, components(problem.graph, [&](Index e) {
        return may_contract &&
               last.partition[problem.graph.from[e]] == last.partition[problem.graph.to[e]] &&
               squared_length(&last.delta[e * d], d) < 1 - 2 * kRoomToSpare;
      }));
  if (!has_separated_ends(contraction.problem) || !is_affordable(contraction.problem)) return;

  const auto lifted = [&](const Solution& coarse) {
    Solution solution = last;
    lift(problem, contraction, coarse, solution);
    return solution;
  };
  last = lifted(run_interior_point<Wide>(contraction.problem, run, [&](const Iterate& coarse) {
    Iterate whole = coarse;
    whole.guess = compose(contraction.parts, coarse.guess);
    whole.solution = [&] { return lifted(coarse.solution()); };
    return watcher(whole);
  }));
}

}  // namespace sonclust::detail
