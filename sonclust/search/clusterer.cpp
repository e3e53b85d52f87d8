#include "sonclust/search/clusterer.hpp"

#include <utility>

#include <sonclust/error.hpp>

#include "sonclust/graph/far_edges.hpp"
#include "sonclust/search/start.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

Clusterer::Clusterer(const Model& model, const ClusterOptions& options)
    : run_(options), scaled_(model), prover_(scaled_, run_) {
  if (options.test == Test::published && !model.multiplicative) {
    throw InputError(
        "the published test holds only for the complete graph with multiplicative weights; use "
        "--graph complete without --phi, or --test polished");
  }
  run_.objective_exponent = scaled_.objective_exponent();
  if (options.test == Test::polished) line_ = Line::of(model);
}

Level Clusterer::solve(double lambda, std::optional<SearchState> below, Purpose purpose) {
  const Ledger before = run_.ledger();
  scaled_.set_lambda(lambda);
  run_.begin(lambda);
  std::optional<SearchState> state;
  Outcome outcome;
  try {
    if (line() != nullptr && lambda > 0 && !below) {
      outcome = search_exactly(state, purpose);
    } else if (allows_contraction(run_.options) && lambda > 0 &&
               (below || problem().size() > tuning::kSmallProblem ||
                !find_far_edges(problem()).empty())) {
      state = start_at(problem(), lambda, std::move(below), run_);
      outcome = search(*state, at_own_lambda(run_), purpose);
      if (outcome.has_tie) state.reset();
    } else {
      outcome = search_plainly(state);
      if (outcome.end != End::done && line_ && lambda > 0 && !run_.limit()) {
        outcome = search_exactly(state, purpose);
      }
    }
  } catch (const Interrupted&) {
    return give_up(lambda);
  }
  Level level = measure(std::move(outcome), before);
  level.state = std::move(state);
  return level;
}

LevelSolver Clusterer::solver() {
  return [this](double lambda, std::optional<SearchState> below) {
    Level level = solve(lambda, std::move(below));
    level.clustering.proof = {};
    return level;
  };
}

Level Clusterer::solve(SearchState& state, const CoarseSolver& solver, Purpose purpose) {
  const Ledger before = run_.ledger();
  return measure(search(state, solver, purpose), before);
}

Outcome Clusterer::search(SearchState& state, const CoarseSolver& solver, Purpose purpose) {
  try {
    End end = settle(state, solver, run_);
    if (end == End::done) {
      if (auto proof = prove_state(state, purpose, prover_, run_)) {
        return {End::done, state.clusters(), std::move(*proof)};
      }
      end = End::refused;
    }
    if (run_.is_over()) return unproved(state.clusters());
    if (run_.limit() || (!line_ && problem().size() > tuning::kLargeProblem)) {
      return salvage({end, state.solution()}, prover_, run_);
    }
    std::optional<SearchState> afresh;
    Outcome outcome = line_ ? search_exactly(afresh, purpose) : search_plainly(afresh);
    if (afresh) state = std::move(*afresh);
    return outcome;
  } catch (const Interrupted&) {
    return unproved(state.clusters());
  }
}

/// Leaves a state to go on from, where there is a proof and the options allow that.
Outcome Clusterer::search_plainly(std::optional<SearchState>& state) {
  auto [outcome, solution] = solve_plainly(prover_, run_);
  if (allows_contraction(run_.options) && scaled_.lambda() > 0 && !solution.x.empty()) {
    state.emplace(problem(), std::move(solution), /*is_solved=*/true);
  }
  return std::move(outcome);
}

/// Leaves a state to go on from, unless a tie would defeat the search that starts there.
Outcome Clusterer::search_exactly(std::optional<SearchState>& state, Purpose purpose) {
  if (!run_.may_continue()) throw Interrupted();
  auto [outcome, solution] = prove_on_line(line_.value(), purpose, problem(), prover_, run_);
  if (purpose == Purpose::level && !outcome.has_tie && allows_contraction(run_.options)) {
    state.emplace(problem(), std::move(solution), /*is_solved=*/true);
  }
  return std::move(outcome);
}

Level Clusterer::prove(double lambda, const PrimalDual& point) {
  const Ledger before = run_.ledger();
  scaled_.set_lambda(lambda);
  run_.begin(lambda);
  try {
    return measure(prove_point(scaled_.from_model(point), prover_, run_), before);
  } catch (const Interrupted&) {
    return give_up(lambda);
  }
}

Level Clusterer::give_up(double lambda) {
  scaled_.set_lambda(lambda);
  const Partition identical = identical_neighbours(problem());
  return measure(unproved({identical, means(problem(), identical, problem().points)}), {});
}

Outcome Clusterer::unproved(Clusters clusters) const {
  Proof proof = prover_.claim_none(clusters.partition);
  return {End::limit, std::move(clusters), std::move(proof)};
}

Level Clusterer::measure(Outcome outcome, const Ledger& before) {
  Clustering result;
  result.status =
      outcome.end == End::done ? Status::certified : run_.limit().value_or(Status::inconclusive);
  result.lambda = scaled_.lambda();
  result.clusters = outcome.clusters.partition.count;
  result.labels = outcome.proof.labels;
  result.certified.reserve(result.labels.size());
  for (const int label : result.labels) result.certified.push_back(outcome.proof.claimed[label]);
  result.centroids = scaled_.centroids(outcome.clusters).first;
  result.objective = scaled_.objective(outcome.clusters);
  result.proof = std::move(outcome.proof);
  if (result.status != Status::certified) {
    result.limit = run_.limit();
  } else {
    result.centroid_error = prover_.centroid_error(result.centroids);
  }
  charge(result, before, run_.ledger());
  return {outcome.end, std::move(result), {}, prover_.last_refusal(), outcome.fragile};
}

}  // namespace sonclust::detail
