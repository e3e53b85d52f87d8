#include "sonclust/search/plain.hpp"

#include <utility>

#include "sonclust/methods/admm.hpp"
#include "sonclust/methods/interior_point.hpp"
#include "sonclust/search/certifier.hpp"
#include "sonclust/search/continuation.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

constexpr CorrectionEffort kForGivenPoint{.rounds = 12, .least_room = 1e-3, .persistent = true};
constexpr std::array kScalesOfGivenPoint{1e-12, 1e-9, 1e-6, 1e-4, 1e-2};

Attempt run_method(const ScaledModel& scaled, Certifier& certifier, Run& run) {
  const Problem& problem = scaled.problem();
  const ClusterOptions& options = run.options;
  const StopTest is_proved = [&](const Iterate& iterate) { return certifier.look(iterate); };
  if (options.method == Method::admm) {
    std::optional<double> threshold;
    if (options.nu) threshold = scaled.to_problem_length(scaled.lambda() / *options.nu);
    return run_admm(problem, threshold, run, is_proved);
  }
  if (options.precision == Precision::extended) {
    return run_interior_point<Extended>(problem, run, is_proved);
  }
  return continue_in_extended_precision(
      problem, run_interior_point<double>(problem, run, is_proved), run, is_proved);
}

/// Returns the best guess, which matters only if the certifier ends with no proof.
Attempt search(const ScaledModel& scaled, Certifier& certifier, Run& run) {
  const Problem& problem = scaled.problem();
  if (scaled.lambda() == 0 || !has_separated_ends(problem)) {
    scaled.lambda() == 0 ? certifier.try_exact() : certifier.try_extremes();
    return {End::refused, solution_at_data(problem)};
  }
  // A trace is asked for in order to see iterations, so it tries the extremes last.
  if (!run.options.trace && certifier.try_extremes()) return {};
  Attempt last = run_method(scaled, certifier, run);
  if (!certifier.proved() && run.options.trace) certifier.try_extremes();
  // Point weights of wildly different sizes bend the central path too sharply to follow. Newton's
  // method from the data, merging as it goes, has no guarantee but does not mind them.
  if (!certifier.proved() && allows_contraction(run.options)) {
    certifier.polished().attempt(solution_at_data(problem), Finish::ordinary, kForGivenPoint);
  }
  return last;
}

/// The proof, or else the guess of which most can be proved: the last iterate or the last polish.
PlainOutcome conclude(Certifier& certifier, const Attempt& last, Prover& prover, Run& run) {
  const Problem& problem = prover.scaled().problem();
  if (auto& proved = certifier.proved()) {
    if (std::holds_alternative<PublishedWitness>(proved->proof.witness) && !run.is_over()) {
      polish(problem, proved->solution, Finish::ordinary, 0, run);
    }
    return {{End::done, clusters_of(problem, proved->solution), std::move(proved->proof)},
            std::move(proved->solution)};
  }
  Outcome best = salvage(last, prover, run);
  if (const auto& nearest = certifier.polished().nearest();
      nearest && best.end != End::done && !run.is_over()) {
    Outcome other = salvage({last.end, *nearest}, prover, run);
    if (claimed_rows(other.proof) > claimed_rows(best.proof)) best = std::move(other);
  }
  return {std::move(best), {}};
}

}  // namespace

bool allows_contraction(const ClusterOptions& options) {
  return !options.plain && !options.trace && options.method != Method::admm &&
         options.test == Test::polished && options.precision != Precision::extended;
}

PlainOutcome solve_plainly(Prover& prover, Run& run) {
  const Run::InStage stage(run, Stage::solve, prover.scaled().problem().nodes());
  Certifier certifier(prover, run);
  const Attempt last = search(prover.scaled(), certifier, run);
  return conclude(certifier, last, prover, run);
}

Outcome prove_point(Solution given, Prover& prover, Run& run) {
  const Problem& problem = prover.scaled().problem();
  Certifier certifier(prover, run);
  if (prover.scaled().lambda() == 0) {
    certifier.try_exact();
  } else if (run.options.test == Test::published) {
    certifier.try_published(given);
  }
  // Nothing says how accurate the point is, so its candidates are sought at several scales, from
  // the finest: the polish can join candidates, but cannot part them.
  const double radius = spread_of(problem).radius;
  for (const double scale : kScalesOfGivenPoint) {
    if (certifier.proved() || run.limit()) break;
    Partition candidates = shrinkage_candidates(problem, given, scale * radius);
    if (candidates == given.partition && scale > kScalesOfGivenPoint[0]) continue;
    given.partition = std::move(candidates);
    if (run.options.test == Test::polished) {
      certifier.polished().attempt(given, Finish::ordinary, kForGivenPoint);
    }
  }
  return conclude(certifier, {End::refused, std::move(given)}, prover, run).outcome;
}

Outcome salvage(const Attempt& attempt, Prover& prover, Run& run) {
  const Problem& problem = prover.scaled().problem();
  Solution solution = attempt.solution;
  // Whoever stopped the run wants an answer now, and the checker may be slow to give up.
  Proof proof = run.is_over() ? prover.claim_none(solution.partition) : prover.prove_some(solution);
  if (claimed_rows(proof) < std::ssize(proof.labels)) {
    return {run.limit() ? End::limit : attempt.end, clusters_of(problem, solution),
            std::move(proof)};
  }
  polish(problem, solution, Finish::ordinary, 0, run);
  return {End::done, clusters_of(problem, solution), std::move(proof)};
}

}  // namespace sonclust::detail
