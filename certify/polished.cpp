// The polished test: bound the distance from the centroids to the minimiser of the contracted
// problem, and show that this minimiser, spread over the points, solves the whole problem.

#include <type_traits>
#include <utility>

#include "certify/balance.hpp"
#include "certify/checks.hpp"
#include "certify/fusion.hpp"

namespace sonclust::detail::checker {
namespace {

/// For each candidate, rho = sqrt(sum |G_k|^2 / R_k) over its component.
template <class Real, int extent>
Balls<Real> gradient_norms(const Problem<Real>& problem, const VectorSums<Real, extent>& gradient) {
  Vector<Real, extent> force(problem.dimension);
  Balls<Real> terms(problem.candidates);
  for (int k = 0; k < problem.candidates; ++k) {
    gradient.read(k, force);
    terms[k] = dot(force, force) * inverse(problem.candidate_weight[k]);
  }
  return problem.root_sums_by_component(std::move(terms));
}

template <class Real, int extent>
Findings check_polished(const Model& model, const Proof& proof, const PolishedWitness& witness,
                        Workers& workers) {
  const Problem<Real> problem(model, proof, workers);
  Findings findings(proof, /*all_or_nothing=*/true);
  Balance<Real, extent> balance(problem, findings);
  balance.add_pulls({witness.centroids, witness.centroids_low});
  const Balls<Real> rho = gradient_norms(problem, balance.gradient());
  balance.check_separation(rho);
  if (findings.is_lost()) return findings;

  const InnerDelta delta{{witness.inner_delta, no_low_part}, /*has_outer_rows=*/false};
  balance.add_inner_flow(delta);
  check_fusion(problem, delta, balance.needs(rho), findings);

  const SplitMatrix centroids{witness.centroids, witness.centroids_low};
  findings.begin_centroids(problem.dimension);
  for (int k = 0; k < problem.candidates; ++k) {
    const long double rho_k = rho[k].bound();
    findings.locate(k, centroids.high.row(k),
                    rho_k * balance.candidate_reach(k) + centroids.low_size(k));
  }
  return findings;
}

}  // namespace

template <class Real>
Findings check(const Model& model, const Proof& proof, const PolishedWitness& witness,
               Workers& workers) {
  return with_extent<Real>(model.points.cols(), [&](auto extent) {
    return check_polished<Real, extent>(model, proof, witness, workers);
  });
}

template Findings check<double>(const Model&, const Proof&, const PolishedWitness&, Workers&);
#ifdef SONCLUST_HAS_BINARY80
template Findings check<Binary80>(const Model&, const Proof&, const PolishedWitness&, Workers&);
#endif
template Findings check<Binary128>(const Model&, const Proof&, const PolishedWitness&, Workers&);

}  // namespace sonclust::detail::checker
