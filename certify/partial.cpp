// The one-candidate rule: the duality gap bounds the error of every x_i, whatever the clusters are,
// so each candidate can be judged without believing anything about the others.

#include "certify/balance.hpp"
#include "certify/checks.hpp"
#include "certify/fusion.hpp"
#include "certify/primal_dual.hpp"

namespace sonclust::detail::checker {
namespace {

template <class Real>
void add_pulls(const Problem<Real>& problem, const SplitMatrix& x, Balance<Real>& balance) {
  const Means<Real> means(problem, x);
  Vector<Real> y(problem.dimension);
  std::vector<typename Balance<Real>::Bound> reach(problem.rows);
  for_each_point(problem.model, [&](int i) {
    means.offset(problem.labels[i], problem.model.points.row(i), y);
    balance.add_point(i, y);
    reach[i] = inverse(sqrt(problem.point_weight[i])).bound();
  });
  problem.for_each_edge([&](Link edge) {
    if (problem.is_inner(edge)) return;
    y.set_difference(x, edge.i, edge.j);
    balance.add_outer_edge(edge, y, reach[edge.i], reach[edge.j]);
  });
}

}  // namespace

template <class Real>
Findings check(const Model& model, const Proof& proof, const PartialWitness& witness,
               Workers& workers) {
  const PrimalDual& point = witness.point;
  const Problem<Real> problem(model, proof, workers);
  const Balls<Real> rho = gap_radii(problem, point);
  Findings findings(proof, /*all_or_nothing=*/false);
  Balance<Real> balance(problem, findings);
  add_pulls(problem, {point.x, point.x_low}, balance);
  balance.check_separation(rho);

  const InnerDelta delta{{point.delta, point.delta_low}, /*has_outer_rows=*/true};
  balance.add_inner_flow(delta);
  check_fusion(problem, delta, balance.needs(rho), findings);
  locate_centroids(problem, {point.x, point.x_low}, rho, findings);
  return findings;
}

template Findings check<double>(const Model&, const Proof&, const PartialWitness&, Workers&);
template Findings check<Binary128>(const Model&, const Proof&, const PartialWitness&, Workers&);

}  // namespace sonclust::detail::checker
