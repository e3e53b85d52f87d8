#include "sonclust/search/on_line.hpp"

#include <algorithm>
#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

LineSolution solve_exactly(const Line& line, double lambda, Run& run) {
  const Run::InStage stage(run, Stage::solve, line.graph().nodes);
  return line.solve(lambda, run.workers());
}

Solution in_problem_terms(const Line& line, const LineSolution& exact, const ScaledModel& scaled) {
  const Matrix& points = scaled.model().points;
  PrimalDual point{points,
                   Matrix(line.graph().edges(), points.cols()),
                   Matrix(points.rows(), points.cols()),
                   {}};
  for (Index row = 0; row < points.rows(); ++row) {
    const Extended& x = exact.x[line.node_of_row()[row]];
    point.x(row, line.feature()) = high_part(x);
    point.x_low(row, line.feature()) = low_part(x);
  }
  for (Index e = 0; e < point.delta.rows(); ++e) {
    point.delta(e, line.feature()) = high_part(exact.delta[e]);
  }
  Solution solution = scaled.from_model(point);
  solution.partition = scaled.node_labels(compose(line.node_of_row(), exact.partition).labels);
  // A maximum flow fills many edges that need not be full, and routing cannot use those.
  const Problem& problem = scaled.problem();
  const Index d = problem.dimension;
  for (Index e = 0; e < problem.edges(); ++e) {
    if (!is_inner(problem.graph, solution.partition, e)) continue;
    make_room(&solution.delta[e * d], d, tuning::kRoomOfDoubtfulFlow);
  }
  return solution;
}

std::optional<Proof> prove_by_routing(Solution solution, Problem& problem, Prover& prover,
                                      Run& run) {
  SearchState state(problem, std::move(solution), /*is_solved=*/true);
  if (!route_again(state, run)) return std::nullopt;
  return prove_state(state, Purpose::result, prover, run);
}

std::pair<int, int> rows_of_edge(const Line& line, Index edge) {
  const std::vector<int> rows = first_members(line.node_of_row());
  return {rows[line.graph().from[edge]], rows[line.graph().to[edge]]};
}

}  // namespace

Outcome solve_by_cuts(Job& job) {
  if (!job.run.may_continue()) throw Interrupted();
  const Line& line = *job.line;
  Prover& prover = job.prover;
  const LineSolution exact = solve_exactly(line, prover.scaled().lambda(), job.run);
  Solution solution = in_problem_terms(line, exact, prover.scaled());
  Outcome outcome{End::done, polished_clusters(solution, job.problem.dimension)};
  outcome.has_tie = exact.has_tie;
  if (exact.fragile_edge) outcome.fragile = rows_of_edge(line, *exact.fragile_edge);

  const Partition& partition = outcome.clusters.partition;
  std::optional<Proof> proof;
  if (job.purpose == Purpose::result && !exact.has_tie) {
    proof = prove_by_routing(solution, job.problem, prover, job.run);
  }
  if (!proof) proof = prover.prove_all(partition, line.witness(exact));
  if (!proof) {
    job.guesses.insert(job.guesses.begin(), std::move(solution));
    return {End::refused};
  }
  outcome.proof = std::move(*proof);
  if (job.purpose == Purpose::level) {
    job.state.emplace(job.problem, std::move(solution), /*is_solved=*/true);
  }
  return outcome;
}

LevelSolver probes_of(Line contracted, Run& run) {
  return [line = std::move(contracted), &run](double lambda, const std::optional<SearchState>&) {
    run.begin(lambda);
    Partition clusters = solve_exactly(line, lambda, run).partition;
    return Level::unproved(run.may_continue() ? End::done : End::limit, lambda,
                           std::move(clusters));
  };
}

}  // namespace sonclust::detail
