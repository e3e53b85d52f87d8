#include "sonclust/search/routes.hpp"

#include <utility>

#include "sonclust/graph/far_edges.hpp"
#include "sonclust/search/on_line.hpp"
#include "sonclust/search/plain.hpp"
#include "sonclust/search/start.hpp"
#include "sonclust/search/ties.hpp"
#include "sonclust/stages/polish.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// A small problem is solved whole sooner than it is guessed at, unless a huge cell has made some
/// edges too long for the solver's one tolerance.
bool is_worth_contracting(const Job& job) {
  return job.state || job.problem.size() > tuning::kSmallProblem ||
         !find_far_edges(job.problem).empty();
}

Outcome search_from_coarse_to_fine(Job& job) {
  if (!job.solve_contracted) {
    job.state = start_at(job.problem, job.problem.strength.lambda, std::move(job.state), job.run);
    job.solve_contracted = at_own_lambda(job.run);
  }
  SearchState& state = job.state.value();
  if (const End end = settle(state, job.solve_contracted, job.run); end != End::done) return {end};
  std::optional<Proof> proof = prove_state(state, job.purpose, job.prover, job.run);
  return proof ? Outcome{End::done, state.clusters(), std::move(*proof)} : Outcome{End::refused};
}

/// Proves as many rows as any one guess allows. That may be all of them, or none. At a tie it
/// prefers the labels that are exact for a nearby table.
Outcome prove_in_part(Job& job) {
  if (job.guesses.empty()) {
    job.guesses.push_back(job.state ? job.state->solution() : solution_at_data(job.problem));
  }
  Solution* best = nullptr;
  Proof most;
  for (Solution& guess : job.guesses) {
    // Whoever stopped the run wants an answer now, and the checker may be slow to give up.
    Proof proof =
        job.run.is_over() ? job.prover.claim_none(guess.partition) : job.prover.prove_some(guess);
    if (best != nullptr && claimed_rows(proof) <= claimed_rows(most)) continue;
    best = &guess;
    most = std::move(proof);
    if (claimed_rows(most) < std::ssize(most.labels)) continue;
    polish(job.problem, guess, Finish::ordinary, 0, job.run);
    return {End::done, clusters_of(job.problem, guess), std::move(most)};
  }
  if (!job.run.limit() && job.run.options.test == Test::polished) {
    const std::optional<Solution> closed = close_ties(job.problem, job.guesses, job.run);
    if (std::optional<Proof> proof = closed ? job.prover.prove_nearby(*closed) : std::nullopt) {
      return {proof->nearby_shift ? End::refused : End::done, clusters_of(job.problem, *closed),
              std::move(*proof)};
    }
  }
  return {End::refused, clusters_of(job.problem, *best), std::move(most)};
}

}  // namespace

bool allows_contraction(const ClusterOptions& options) {
  return !options.plain && !options.trace && options.method != Method::admm &&
         options.test == Test::polished && options.precision != Precision::extended;
}

bool allows_cuts(const ClusterOptions& options) {
  return allows_contraction(options) && options.method == Method::automatic;
}

std::vector<Route> routes_for(const Job& job) {
  using enum Route;
  const ClusterOptions& options = job.run.options;
  if (job.problem.strength.lambda == 0 && !job.solve_contracted) {
    return {whole_program, partial_proof};
  }
  const bool contracts = allows_contraction(options) && is_worth_contracting(job);
  if (job.line != nullptr) {
    // Cuts prove ties, which defeat every solver. But they cannot start from the level below.
    if (allows_cuts(options) && !job.state) return {exact_cuts, partial_proof};
    return {contracts ? coarse_to_fine : whole_program, exact_cuts, partial_proof};
  }
  if (!contracts) return {whole_program, partial_proof};
  if (job.problem.size() > tuning::kLargeProblem) return {coarse_to_fine, partial_proof};
  return {coarse_to_fine, whole_program, partial_proof};
}

Outcome take(Route route, Job& job) {
  switch (route) {
    case Route::exact_cuts:
      return solve_by_cuts(job);
    case Route::coarse_to_fine:
      return search_from_coarse_to_fine(job);
    case Route::whole_program:
      return solve_whole_program(job);
    case Route::given_point:
      return polish_given_point(job);
    case Route::partial_proof:
      return prove_in_part(job);
    case Route::none:
      break;
  }
  return {};
}

}  // namespace sonclust::detail
