#include "sonclust/search/plain.hpp"

#include <utility>

#include "sonclust/methods/admm.hpp"
#include "sonclust/methods/interior_point.hpp"
#include "sonclust/search/certifier.hpp"
#include "sonclust/search/continuation.hpp"
#include "sonclust/search/routes.hpp"

namespace sonclust::detail {
namespace {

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
    certifier.polished().attempt(solution_at_data(problem), Finish::ordinary,
                                 RoutingEffort::persistent);
  }
  return last;
}

/// Hands over the certifier's proof; or else leaves the last iterate and the last polish as
/// guesses.
Outcome conclude(Certifier& certifier, Attempt last, Job& job) {
  std::optional<Proved>& proved = certifier.proved();
  if (!proved) {
    job.guesses.clear();
    job.guesses.push_back(std::move(last.solution));
    if (const auto& nearest = certifier.polished().nearest()) job.guesses.push_back(*nearest);
    return {last.end};
  }
  // The published test accepts an iterate as it is, so its centroids are still rough.
  if (std::holds_alternative<PublishedWitness>(proved->proof.witness) && !job.run.is_over()) {
    polish(job.problem, proved->solution, Finish::ordinary, 0, job.run);
  }
  Outcome outcome{End::done, clusters_of(job.problem, proved->solution), std::move(proved->proof)};
  if (job.problem.strength.lambda > 0 && (job.purpose == Purpose::level || job.state)) {
    job.state.emplace(job.problem, std::move(proved->solution), /*is_solved=*/true);
  }
  return outcome;
}

}  // namespace

Outcome solve_whole_program(Job& job) {
  const Run::InStage stage(job.run, Stage::solve, job.problem.nodes());
  Certifier certifier(job.prover, job.run);
  return conclude(certifier, search(job.prover.scaled(), certifier, job.run), job);
}

Outcome polish_given_point(Job& job) {
  const Problem& problem = job.problem;
  Run& run = job.run;
  Solution given = std::move(job.guesses.front());
  Certifier certifier(job.prover, run);
  if (problem.strength.lambda == 0) {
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
      certifier.polished().attempt(given, Finish::ordinary, RoutingEffort::persistent);
    }
  }
  return conclude(certifier, {End::refused, std::move(given)}, job);
}

}  // namespace sonclust::detail
