#include "sonclust/search/clusterer.hpp"

#include <array>
#include <utility>

#include <sonclust/error.hpp>

#include "base/words.hpp"

namespace sonclust::detail {
namespace {

/// In the order of End.
constexpr std::array kReasons{"done", "limit", "stalled", "breakdown", "overloaded", "refused"};

}  // namespace

Clusterer::Clusterer(const Model& model, const ClusterOptions& options)
    : run_(options), scaled_(model), prover_(scaled_, run_) {
  if (options.test == Test::published && !model.multiplicative) {
    throw InputError(Message(
        "the published test holds only for the complete graph with multiplicative weights; use {} "
        "without {}, or {}",
        Option{"graph", "complete"}, Option{"phi"}, Option{"test", "polished"}));
  }
  run_.objective_exponent = scaled_.objective_exponent();
  if (options.test == Test::polished) line_ = Line::of(model);
}

Job Clusterer::begin(std::optional<double> lambda, std::optional<SearchState>& state,
                     Purpose purpose) {
  if (lambda) {
    scaled_.set_lambda(*lambda);
    run_.begin(*lambda);
  }
  return {problem(), prover_, run_, line_ ? &*line_ : nullptr, purpose, state};
}

Level Clusterer::solve(double lambda, std::optional<SearchState> below, Purpose purpose) {
  if (!allows_contraction(run_.options)) below.reset();
  Job job = begin(lambda, below, purpose);
  Level level = try_in_turn(routes_for(job), job);
  level.state = std::move(below);
  return level;
}

Level Clusterer::solve_for_range(double lambda, std::optional<SearchState> below) {
  if (!line_ || lambda == 0) return solve(lambda, std::move(below));
  Job job = begin(lambda, below, Purpose::level);
  return try_in_turn(std::array{Route::exact_cuts, Route::partial_proof}, job);
}

LevelSolver Clusterer::solver() {
  return [this](double lambda, std::optional<SearchState> below) {
    Level level = solve(lambda, std::move(below));
    level.clustering.proof = {};
    level.found = {};
    return level;
  };
}

Level Clusterer::solve(std::optional<SearchState>& state, CoarseSolver solver, Purpose purpose) {
  Job job = begin({}, state, purpose);
  job.solve_contracted = std::move(solver);
  return try_in_turn(routes_for(job), job);
}

Level Clusterer::prove(double lambda, const PrimalDual& point) {
  std::optional<SearchState> state;
  Job job = begin(lambda, state, Purpose::result);
  job.guesses.push_back(scaled_.from_model(point));
  return try_in_turn(std::array{Route::given_point, Route::partial_proof}, job);
}

Level Clusterer::give_up(double lambda, std::optional<Partition> guess) {
  scaled_.set_lambda(lambda);
  return level_of(unproved(guess ? std::move(*guess) : identical_neighbours(problem())));
}

Level Clusterer::try_in_turn(std::span<const Route> routes, Job& job) {
  const Ledger before = run_.ledger();
  std::vector<FailedRoute> failed;
  Route taken = Route::none;
  Outcome outcome;
  try {
    for (const Route route : routes) {
      const bool is_last = route == Route::partial_proof;
      if (taken != Route::none) {
        // After a limit no solver may run, and a large state is too dear to copy as a guess.
        if (run_.limit() && !is_last) continue;
        if (run_.is_over() && job.guesses.empty()) throw Interrupted();
        failed.push_back({taken, kReasons.at(static_cast<int>(outcome.end))});
      }
      const End cause = outcome.end;
      outcome = take(taken = route, job);
      if (outcome.end == End::done) break;
      if (is_last) outcome.end = cause;
      if (run_.limit()) outcome.end = End::limit;
    }
  } catch (const Interrupted&) {
    outcome = job.solve_contracted && job.state ? unproved(job.state->clusters())
                                                : unproved(identical_neighbours(problem()));
  }
  Level level = level_of(std::move(outcome));
  level.clustering.route = taken;
  level.clustering.failed_routes = std::move(failed);
  run_.charge(level.clustering, before);
  return level;
}

Outcome Clusterer::unproved(Partition partition) {
  std::vector<Extended> centroids = means(problem(), partition, problem().points);
  return unproved(Clusters{std::move(partition), std::move(centroids)});
}

Outcome Clusterer::unproved(Clusters clusters) {
  Proof proof = prover_.claim_none(clusters.partition);
  return {End::limit, std::move(clusters), std::move(proof)};
}

Level Clusterer::level_of(Outcome outcome) {
  Clustering result;
  result.lambda = scaled_.lambda();
  result.clusters = outcome.clusters.partition.count;
  result.labels = outcome.proof.labels;
  result.certified.reserve(result.labels.size());
  for (const int label : result.labels) result.certified.push_back(outcome.proof.claimed[label]);
  result.centroids = scaled_.centroids(outcome.clusters).first;
  result.objective = scaled_.objective(outcome.clusters);
  result.nearby_shift = outcome.proof.nearby_shift;
  result.proof = std::move(outcome.proof);
  if (outcome.end == End::done) {
    result.status = Status::certified;
    result.centroid_error = prover_.centroid_error(result.centroids);
  } else {
    result.limit = run_.limit();
    result.status = result.limit.value_or(Status::inconclusive);
  }
  return {outcome.end,     std::move(result),          {}, prover_.last_refusal(), outcome.fragile,
          outcome.has_tie, std::move(outcome.clusters)};
}

}  // namespace sonclust::detail
