#include "sonclust/search/driver.hpp"

#include <utility>

#include "sonclust/search/solve.hpp"
#include "sonclust/stages/route.hpp"
#include "sonclust/stages/split.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// A large candidate is routed piece by piece, unless its flows are those of an earlier routing.
std::vector<Overload> route_state(SearchState& state, Run& run) {
  const std::vector<bool> unchanged = state.hand_down();
  const Clusters candidates = state.clusters();
  const std::vector<int> sizes = sizes_of(candidates.partition);
  const Graph& graph = state.contracted().graph;
  const Partition& candidate_of = state.coarse().partition;
  const Partition joined = components(graph, [&](Index e) {
    const int piece = graph.from[e];
    return is_inner(graph, candidate_of, e) &&
           (unchanged[piece] || sizes[candidate_of[piece]] <= tuning::kNodesRoutedAtOnce);
  });
  std::vector<Overload> overloaded =
      route(state.problem(), candidates, compose(state.pieces(), joined),
            quotient(graph, joined).graph, state.flows(), run, state.wirings());
  if (overloaded.empty()) state.mark_routed();
  return overloaded;
}

}  // namespace

End settle(SearchState& state, const CoarseSolver& solve, Run& run) {
  for (int round = 0; round < tuning::kMostRounds; ++round) {
    if (!run.may_continue()) return End::limit;
    if (const End end = solve(state, round); end != End::done) return end;
    std::vector<Overload> overloaded = route_state(state, run);
    if (overloaded.empty()) return End::done;
    state.split(cut_overloaded(state.problem(), std::move(overloaded), round, run));
  }
  return End::overloaded;
}

CoarseSolver at_own_lambda(Run& run) {
  return [&run](SearchState& state, int /*round*/) {
    if (state.began_solved()) return End::done;
    Attempt attempt = solve_again(state.contracted(), state.coarse(), state.open(), run);
    state.adopt(std::move(attempt.solution));
    return attempt.end;
  };
}

bool route_again(SearchState& state, Run& run) { return route_state(state, run).empty(); }

}  // namespace sonclust::detail
