#include "sonclust/search/start.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/graph/far_edges.hpp"
#include "sonclust/search/patches.hpp"
#include "sonclust/search/rough_solution.hpp"
#include "sonclust/stages/chain_descent.hpp"
#include "sonclust/stages/forecast.hpp"
#include "sonclust/stages/polish.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

Horizon horizon_for(const Problem& problem, int clusters) {
  const auto fewest =
      static_cast<int>(std::clamp<Index>(Index{tuning::kPiecesForCluster} * clusters,
                                         tuning::kFewestPieces, std::numeric_limits<int>::max()));
  return {std::max(fewest, problem.nodes() / tuning::kNodesInPiece), fewest,
          tuning::kBulkyContraction};
}

/// Where all edges are alike, nothing draws the borders of the pieces to those of the clusters.
bool follows_weak_edges(const Problem& problem, const Partition& pieces) {
  double all = 0;
  double cut = 0;
  double cut_edges = 0;
  for (Index e = 0; e < problem.edges(); ++e) {
    all += problem.edge_weight(e);
    if (is_inner(problem.graph, pieces, e)) continue;
    cut += problem.edge_weight(e);
    ++cut_edges;
  }
  return cut * static_cast<double>(problem.edges()) <= tuning::kWeakCuts * all * cut_edges;
}

SearchState start_afresh(Problem& problem, Run& run) {
  const Run::InStage stage(run, Stage::forecast, problem.nodes());
  if (problem.size() <= tuning::kSmallProblem || !has_separated_ends(problem) ||
      distinct_points_cannot_meet(problem, reaches(problem))) {
    return {problem, singletons(problem.nodes())};
  }
  const bool suits_admm =
      run.options.method == Method::automatic && find_far_edges(problem).empty();
  if (problem.multiplicative) {
    if (!suits_admm) return {problem, identical_neighbours(problem)};
    auto [guess, is_polished] = solve_complete_graph_roughly(problem, run);
    return {problem, std::move(guess), is_polished};
  }
  if (std::optional<Solution> guess = suits_admm ? descend_on_chain(problem, run) : std::nullopt) {
    if (polish(problem, *guess, Finish::ordinary, tuning::kMergesOfGuess, run))
      return {problem, std::move(*guess), true};
  }
  Horizon horizon = horizon_for(problem, 1);
  horizon.scale = tuning::kCautionOfForecast * problem.strength.scale;
  Partition pieces = forecast(sketch_of(problem), horizon, run.workers());
  if (!suits_admm) return {problem, std::move(pieces)};
  if (pieces.count <= tuning::kSurplusOfForecast * horizon.pieces &&
      (problem.nodes() < tuning::kNodesOfOrdinarySample || follows_weak_edges(problem, pieces))) {
    return {problem, std::move(pieces)};
  }
  if (auto solution = solve_by_patches(problem, run)) return {problem, std::move(*solution), true};
  return {problem, solve_roughly(problem, run), false};
}

}  // namespace

SearchState start_for_count(Problem& problem, int clusters, Run& run) {
  const Run::InStage stage(run, Stage::forecast, problem.nodes());
  // On the complete graph everything else pulls on a pair far harder than its own edge does.
  if (problem.multiplicative) return {problem, identical_neighbours(problem)};
  return {problem, forecast(sketch_of(problem), horizon_for(problem, clusters), run.workers())};
}

SearchState start_at(Problem& problem, double lambda, std::optional<SearchState> below, Run& run) {
  if (!below) {
    problem.strength.set_lambda(lambda);
    return start_afresh(problem, run);
  }
  if (problem.size() <= tuning::kBulkyFlows) below->keep_wirings();
  below->advance(lambda);
  return std::move(*below);
}

}  // namespace sonclust::detail
