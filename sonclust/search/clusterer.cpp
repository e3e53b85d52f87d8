#include "sonclust/search/clusterer.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include <sonclust/error.hpp>

#include "sonclust/methods/admm.hpp"
#include "sonclust/methods/interior_point.hpp"
#include "sonclust/search/extended.hpp"
#include "sonclust/search/shortcut.hpp"

namespace sonclust::detail {
namespace {

// Below this many multiplier entries the plain method takes a few milliseconds.
constexpr Index kSmallProblem = 2000;
// Above this many it takes minutes, and is not repeated where it has already given out in part.
constexpr Index kLargeProblem = 400'000;
constexpr double kCloseLevels = 10;  // As a ratio of lambdas.
constexpr RoutingEffort kForGivenPoint{.rounds = 12, .least_room = 1e-3, .persistent = true};

Index claimed_rows(const Proof& proof) {
  return std::ranges::count_if(proof.labels, [&](int label) { return proof.claimed[label]; });
}

std::string explain(Status status, const Proof& proof, int iterations) {
  const std::string extent = fmt::format("the labels are a guess, proved for {} of {} rows",
                                         claimed_rows(proof), proof.labels.size());
  switch (status) {
    case Status::certified:
      return {};
    case Status::inconclusive:
      return "no proof was found, as happens at or very near a fusion value or an exact tie; " +
             extent;
    case Status::iteration_limit:
      return fmt::format("no proof was found in {} iterations; {}", iterations, extent);
    case Status::time_limit:
      return "the time limit came before a proof; " + extent;
    case Status::interrupted:
      break;
  }
  return "interrupted before a proof; " + extent;
}

}  // namespace

Clusterer::Clusterer(const Model& model, const ClusterOptions& options)
    : run_(options), scaled_(model), router_(scaled_.problem(), run_) {
  if (options.test == Test::published && !model.multiplicative) {
    throw InputError(
        "the published test holds only for the complete graph with multiplicative weights; use "
        "--graph complete without --phi, or --test polished");
  }
  run_.objective_exponent = scaled_.objective_exponent();
}

bool Clusterer::takes_shortcuts() const {
  const ClusterOptions& options = run_.options;
  return !options.plain && !options.trace && options.method != Method::admm &&
         options.test == Test::polished && options.precision != Precision::extended;
}

void Clusterer::begin(double lambda) {
  level_clock_ = {};
  scaled_.set_lambda(lambda);
  run_.begin(lambda);
  run_.resources.factorization_seconds = 0;
}

Level Clusterer::solve(double lambda, const Level* below) {
  begin(lambda);
  Certifier certifier(scaled_, router_, run_);
  Solution best = search(certifier, below);
  return conclude(certifier, std::move(best));
}

/// Returns the best guess, which matters only if the certifier ends with no proof.
Solution Clusterer::search(Certifier& certifier, const Level* below) {
  const Problem& problem = scaled_.problem();
  if (scaled_.lambda() == 0 || !has_separated_ends(problem)) {
    if (scaled_.lambda() == 0 ? certifier.try_exact() : certifier.try_extremes()) return {};
    return solution_at_data(problem);
  }
  // A trace is asked for in order to see iterations, and a level close below is a better guess.
  const bool continues = takes_shortcuts() && below != nullptr && below->lambda() > 0;
  const bool is_close = continues && scaled_.lambda() < kCloseLevels * below->lambda();
  if (!run_.options.trace && !is_close && certifier.try_extremes()) return {};

  const Index size = problem.edges() * problem.dimension;
  if (takes_shortcuts()) {
    Solution best;
    ShortcutEnd end = ShortcutEnd::abandoned;
    if (continues) {
      end = shortcut_from_below(problem, below->solution, below->lambda() / scaled_.lambda(),
                                certifier.polished(), best, run_);
    } else if (size > kSmallProblem && problem.product_scale == 0) {
      // On a complete graph a rough guess fuses far too much, and reopening it is a whole solve.
      end = shortcut_from_scratch(problem, certifier.polished(), best, run_);
    }
    if (end == ShortcutEnd::proved || (end == ShortcutEnd::gave_out && run_.limit()) ||
        (end == ShortcutEnd::gave_out && size > kLargeProblem)) {
      return best;
    }
  }
  return run_plain_method(certifier);
}

Solution Clusterer::run_plain_method(Certifier& certifier) {
  const Problem& problem = scaled_.problem();
  const ClusterOptions& options = run_.options;
  const Watcher watcher = [&](const Iterate& iterate) { return certifier.look(iterate); };
  if (options.method == Method::admm) {
    std::optional<double> threshold;
    if (options.nu) threshold = scaled_.to_problem_length(scaled_.lambda() / *options.nu);
    return run_admm(problem, threshold, run_, watcher);
  }
  if (options.precision == Precision::extended) {
    return run_interior_point<Wide>(problem, run_, watcher);
  }
  Solution last = run_interior_point<double>(problem, run_, watcher);
  if (!certifier.proved()) continue_in_extended_precision(problem, last, run_, watcher);
  if (!certifier.proved() && options.trace) certifier.try_extremes();
  // Point weights of wildly different sizes bend the central path too sharply to follow. Newton's
  // method from the data, merging as it goes, has no guarantee but does not mind them.
  if (!certifier.proved() && takes_shortcuts()) {
    certifier.polished().attempt(solution_at_data(problem), Finish::ordinary, kForGivenPoint);
  }
  return last;
}

Level Clusterer::prove(double lambda, const PrimalDual& point) {
  begin(lambda);
  const Problem& problem = scaled_.problem();
  Certifier certifier(scaled_, router_, run_);
  Solution given = scaled_.from_model(point);
  if (lambda == 0) {
    certifier.try_exact();
  } else if (run_.options.test == Test::published) {
    certifier.try_published(given);
  }
  // Nothing says how accurate the point is, so its candidates are sought at several scales, from
  // the finest: the polish can join candidates, but cannot part them.
  const double radius = spread_of(problem).radius;
  for (const double scale : {1e-12, 1e-9, 1e-6, 1e-4, 1e-2}) {
    if (certifier.proved() || run_.limit()) break;
    Partition candidates = shrinkage_candidates(problem, given, scale * radius);
    if (candidates == given.partition && scale > 1e-12) continue;
    given.partition = std::move(candidates);
    if (run_.options.test == Test::polished) {
      certifier.polished().attempt(given, Finish::ordinary, kForGivenPoint);
    }
  }
  const double gap = std::ldexp(duality_gap(problem, given), scaled_.objective_exponent());
  const std::string refusal = certifier.last_refusal();
  Level level = conclude(certifier, std::move(given));
  if (level.clustering.status == Status::inconclusive) {
    level.clustering.message = fmt::format(
        "no proof was found from this point, whose duality gap is {:.3g}: it is too rough, or "
        "lambda "
        "is at or very near a fusion value{}{}",
        gap, refusal.empty() ? "" : "; the last refusal was: ", refusal);
  }
  return level;
}

/// The guess of which most can be proved: the last iterate, or the last that was polished.
Proved Clusterer::salvage(Certifier& certifier, Solution best) {
  const auto worth = [&](Solution solution) -> Proved {
    const Problem& problem = scaled_.problem();
    // Whoever stopped the run wants an answer now, and the checker may be slow to give up.
    Proof proof = run_.is_over() ? certifier.claim_none(solution) : certifier.prove_some(solution);
    solution.x = expand(means(problem, solution.partition, solution.x), solution.partition,
                        problem.dimension);
    return {std::move(solution), std::move(proof)};
  };
  Proved salvaged = worth(std::move(best));
  if (const auto& nearest = certifier.polished().nearest(); nearest && !run_.is_over()) {
    Proved other = worth(*nearest);
    if (claimed_rows(other.proof) > claimed_rows(salvaged.proof)) salvaged = std::move(other);
  }
  return salvaged;
}

Level Clusterer::conclude(Certifier& certifier, Solution best) {
  const Problem& problem = scaled_.problem();
  auto [solution, proof] =
      certifier.proved() ? std::move(*certifier.proved()) : salvage(certifier, std::move(best));
  const bool certified = std::ranges::count(proof.claimed, false) == 0;
  const Status status = certified ? Status::certified : run_.limit().value_or(Status::inconclusive);
  const bool is_polished = std::holds_alternative<PolishedWitness>(proof.witness);
  if (certified && !is_polished && scaled_.lambda() > 0 &&
      !polish(problem, solution, Finish::ordinary, 0, run_)) {
    solution.x = expand(means(problem, solution.partition, solution.x), solution.partition,
                        problem.dimension);
  }

  Clustering result;
  result.status = status;
  result.lambda = scaled_.lambda();
  result.clusters = solution.partition.count;
  result.labels = proof.labels;
  for (const int label : proof.labels) result.certified.push_back(proof.claimed[label]);
  result.centroids = scaled_.centroids(solution).first;
  result.objective = scaled_.objective(solution);
  result.message = explain(status, proof, run_.work.iterations);
  result.proof = std::move(proof);
  result.iterations = run_.work.iterations;
  result.factorizations = run_.work.factorizations;
  result.seconds = level_clock_.seconds();
  result.factorization_seconds = run_.resources.factorization_seconds;
  result.check_seconds = certifier.check_seconds();
  return {std::move(result), std::move(solution)};
}

}  // namespace sonclust::detail
