#include "sonclust/search/clusterer.hpp"

#include <utility>

#include <fmt/core.h>

#include <sonclust/error.hpp>

#include "sonclust/proof/plain.hpp"
#include "sonclust/search/reasons.hpp"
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
}

Level Clusterer::solve(double lambda, std::optional<SearchState> below, Flows flows) {
  const Ledger before = run_.ledger();
  scaled_.set_lambda(lambda);
  run_.begin(lambda);
  std::optional<SearchState> state;
  Outcome outcome;
  try {
    if (allows_contraction(run_.options) && lambda > 0 &&
        (below || problem().size() > tuning::kSmallProblem)) {
      state = start_at(problem(), lambda, std::move(below), run_);
      outcome = search(*state, at_own_lambda(run_), flows);
    } else {
      outcome = search_plainly(state);
    }
  } catch (const Interrupted&) {
    return {End::limit, give_up(lambda), {}};
  }
  const End end = outcome.end;
  return {end, describe(std::move(outcome), before), std::move(state)};
}

LevelSolver Clusterer::solver() {
  return [this](double lambda, std::optional<SearchState> below) {
    Level level = solve(lambda, std::move(below));
    level.clustering.proof = {};
    return level;
  };
}

Clustering Clusterer::solve(SearchState& state, const CoarseSolver& solver, Flows flows) {
  const Ledger before = run_.ledger();
  return describe(search(state, solver, flows), before);
}

Outcome Clusterer::search(SearchState& state, const CoarseSolver& solver, Flows flows) {
  try {
    End end = settle(state, solver, run_);
    if (end == End::done) {
      if (auto proof = prove_state(state, flows, prover_, run_)) {
        return {End::done, state.clusters(), std::move(*proof)};
      }
      end = End::refused;
    }
    if (run_.is_over()) return unproved(state.clusters());
    if (run_.limit() || problem().size() > tuning::kLargeProblem) {
      return salvage({end, state.solution()}, prover_, run_);
    }
    std::optional<SearchState> plain;
    Outcome outcome = search_plainly(plain);
    if (plain) state = std::move(*plain);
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

Clustering Clusterer::prove(double lambda, const PrimalDual& point) {
  const Ledger before = run_.ledger();
  scaled_.set_lambda(lambda);
  run_.begin(lambda);
  Solution given = scaled_.from_model(point);
  const double gap = std::ldexp(duality_gap(problem(), given), scaled_.objective_exponent());
  Clustering result;
  try {
    result = describe(prove_point(std::move(given), prover_, run_), before);
  } catch (const Interrupted&) {
    return give_up(lambda);
  }
  if (result.status == Status::inconclusive) {
    result.message = explain_given_point(gap, prover_.last_refusal());
  }
  return result;
}

Clustering Clusterer::give_up(double lambda) {
  scaled_.set_lambda(lambda);
  const Partition identical = identical_neighbours(problem());
  return describe(unproved({identical, means(problem(), identical, problem().points)}), {});
}

Outcome Clusterer::unproved(Clusters clusters) const {
  Proof proof = prover_.claim_none(clusters.partition);
  return {End::limit, std::move(clusters), std::move(proof)};
}

Clustering Clusterer::describe(Outcome outcome, const Ledger& before) {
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
  result.message = explain(outcome, prover_.last_refusal(), run_);
  result.proof = std::move(outcome.proof);
  charge(result, before, run_.ledger());
  return result;
}

}  // namespace sonclust::detail
