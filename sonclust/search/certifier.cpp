#include "sonclust/search/certifier.hpp"

#include <algorithm>
#include <utility>

namespace sonclust::detail {
namespace {

// shrinkage_candidates() needs ADMM's penalty nu. The other methods use nu = 100 / sum r.
constexpr double kNuTimesTotalWeight = 100;

}  // namespace

Certifier::Certifier(Prover& prover, Run& run)
    : prover_(prover),
      scaled_(prover.scaled()),
      run_(run),
      polished_(scaled_.problem(), run, [this](const Solution& found) {
        const Clusters clusters = polished_clusters(found, scaled_.problem().dimension);
        return submit(found, scaled_.polished_witness(clusters, found.delta), Test::polished);
      }) {}

bool Certifier::submit(const Solution& solution, Witness witness, Test test) {
  std::optional<Proof> proof = prover_.prove_all(solution.partition, std::move(witness));
  if (!proof) return false;
  if (test == run_.options.test) proved_ = {solution, std::move(*proof)};
  return true;
}

bool Certifier::try_exact() {
  return submit(solution_at_data(scaled_.problem()), ExactWitness{}, run_.options.test);
}

bool Certifier::try_extremes() {
  if (run_.options.test == Test::polished) return polished_.try_extremes();
  return PolishedSearch(scaled_.problem(), run_,
                        [this](const Solution& found) {
                          return submit(found, PublishedWitness{scaled_.to_model(found)},
                                        Test::published);
                        })
      .try_extremes();
}

bool Certifier::look(const Iterate& iterate) {
  if (run_.options.trace) return trace(iterate);
  if (run_.options.test == Test::polished) return polished_.look(iterate);
  Solution solution = iterate.solution();
  const double gap = duality_gap(scaled_.problem(), solution);
  return look_published(std::move(solution), gap, iterate.threshold).passed;
}

bool Certifier::try_published(const Solution& solution) {
  return look_published(solution, duality_gap(scaled_.problem(), solution), std::nullopt).passed;
}

Certifier::PublishedLook Certifier::look_published(Solution solution, double gap,
                                                   std::optional<double> threshold) {
  const Problem& problem = scaled_.problem();
  if (!threshold) {
    threshold = run_.options.nu ? scaled_.to_problem_length(scaled_.lambda() / *run_.options.nu)
                                : problem.strength.scale * spread_of(problem).total_weight /
                                      kNuTimesTotalWeight;
  }
  std::optional<PublishedLook> best;
  for (const Candidates way : {Candidates::balls, Candidates::shrinkage}) {
    if (run_.options.candidates != Candidates::both && run_.options.candidates != way) continue;
    solution.partition = way == Candidates::balls
                             ? ball_candidates(problem, solution, gap)
                             : shrinkage_candidates(problem, solution, *threshold);
    PublishedLook look{false, solution.partition.count, published_margins(problem, solution, gap)};
    look.passed = look.margins.look_sufficient() &&
                  submit(solution, PublishedWitness{scaled_.to_model(solution)}, Test::published);
    if (look.passed) return look;
    if (!best || look.margins.separation > best->margins.separation) best = look;
  }
  return best.value_or(PublishedLook{});
}

bool Certifier::trace(const Iterate& iterate) {
  Solution solution = iterate.solution();
  const double gap = duality_gap(scaled_.problem(), solution);
  TraceRow row{.iteration = run_.work.iterations,
               .extended_precision = iterate.extended,
               .gap = std::ldexp(gap, scaled_.objective_exponent()),
               .mu = iterate.mu,
               .step = iterate.step,
               .centrality = iterate.centrality,
               .seconds = run_.seconds(),
               .candidates = iterate.guess.count,
               .cgr_margin = kNotApplicable,
               .separation_margin = kNotApplicable,
               .published_passed = std::nullopt,
               .polished_passed = polished_.attempt(iterate)};
  if (run_.options.trace_points) row.point = scaled_.to_model(solution);
  if (scaled_.model().multiplicative) {
    const PublishedLook look = look_published(std::move(solution), gap, iterate.threshold);
    if (run_.options.test == Test::published) row.candidates = look.candidates;
    row.cgr_margin = look.margins.cgr;
    row.separation_margin = look.margins.separation;
    row.published_passed = look.passed;
  }
  run_.options.trace(row);
  return proved_.has_value();
}

}  // namespace sonclust::detail
