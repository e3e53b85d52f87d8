// The half of the interval test that visits the rows: at a station, each candidate holds together
// even if the force on each of its outer edges is off by its tolerance.

#include <algorithm>
#include <utility>

#include "certify/balance.hpp"
#include "certify/checks.hpp"

namespace sonclust::detail::checker {
namespace {

/// An estimate leaves this factor between room and load, for the loads that it ignores.
constexpr double kLeastMargin = 1.05;

/// For each point, o_i + r_i O_k / R_k: the most that its load changes for each unit of tolerance.
/// o_i is the weight of its outer edges, and O_k the sum of those over its candidate.
template <class Real>
Balls<Real> sensitivities(const Problem<Real>& problem) {
  Balls<Real> of_point(problem.rows);
  Balls<Real> of_candidate(problem.candidates);
  problem.for_each_edge([&](Link edge) {
    if (problem.is_inner(edge)) return;
    for (const int end : {edge.i, edge.j}) {
      of_point[end] += problem.weight(edge);
      of_candidate[problem.labels[end]] += problem.weight(edge);
    }
  });
  for (int k = 0; k < problem.candidates; ++k) {
    of_candidate[k] = of_candidate[k] * inverse(problem.candidate_weight[k]);
  }
  for_each_point(problem.model, [&](int i) {
    of_point[i] += problem.point_weight[i] * of_candidate[problem.labels[i]];
  });
  return of_point;
}

InnerDelta inner_delta_of(const PolishedWitness& witness) {
  return {{witness.inner_delta, no_low_part}, /*has_outer_rows=*/false};
}

template <class Real, int extent>
Findings check_rows(const Model& model, const RangeProof& range, const Station& station,
                    Workers& workers) {
  const auto& witness = std::get<PolishedWitness>(station.witness);
  const auto candidates = static_cast<int>(witness.centroids.rows());
  const Problem<Real> problem(model, range.labels, candidates, station.lambda, workers);
  Findings findings(candidates);
  Balance<Real, extent> balance(problem, findings);
  balance.add_pulls({witness.centroids, witness.centroids_low});
  if (findings.is_lost()) return findings;

  Vector<Real, extent> force(problem.dimension);
  Balls<Real> drift(candidates);  // |G_k| / R_k
  const VectorSums<Real, extent> gradient = balance.gradient();
  for (int k = 0; k < candidates; ++k) {
    gradient.read(k, force);
    drift[k] = norm(force) * inverse(problem.candidate_weight[k]);
  }
  balance.add_inner_flow(inner_delta_of(witness));
  Balls<Real> need = sensitivities(problem);
  for_each_point(model, [&](int i) {
    const int k = problem.labels[i];
    balance.loads().read(i, force);
    need[i] = norm(force) + problem.point_weight[i] * drift[k] + need[i] * station.tolerances[k];
  });
  check_fusion(problem, inner_delta_of(witness), std::move(need), findings, Branches::bundles);
  return findings;
}

/// For each candidate, a tolerance at which most points still have a roomy edge, so that there are
/// blocks to bundle. Half of a candidate's need is its tolerance times its outer weight.
std::vector<double> first_tolerances(const Problem<double>& problem,
                                     const Balls<double>& sensitivity) {
  // Of the room that a usual point's heaviest edge would have if it were idle.
  constexpr double share = 0.25;
  std::vector<double> heaviest(problem.rows);
  problem.for_each_edge([&](Link edge) {
    if (!problem.is_inner(edge)) return;
    for (const int end : {edge.i, edge.j})
      heaviest[end] = std::max(heaviest[end], problem.weight(edge).mid);
  });
  std::vector<double> usual_weight(problem.candidates);
  std::vector<double> outer_weight(problem.candidates);
  for_each_point(problem.model, [&](int i) {
    const int k = problem.labels[i];
    usual_weight[k] += heaviest[i] / problem.point_count[k];
    outer_weight[k] += sensitivity[i].mid / 2;
  });
  std::vector<double> tolerances(problem.candidates, problem.lambda.mid);
  for (int k = 0; k < problem.candidates; ++k) {
    if (share * usual_weight[k] < outer_weight[k])
      tolerances[k] *= share * usual_weight[k] / outer_weight[k];
  }
  return tolerances;
}

}  // namespace

template <class Real>
Findings check_station(const Model& model, const RangeProof& range, const Station& station,
                       Workers& workers) {
  return with_extent<Real>(model.points.cols(), [&](auto extent) {
    return check_rows<Real, extent>(model, range, station, workers);
  });
}

template Findings check_station<double>(const Model&, const RangeProof&, const Station&, Workers&);
#ifdef SONCLUST_HAS_BINARY80
template Findings check_station<Binary80>(const Model&, const RangeProof&, const Station&,
                                          Workers&);
#endif
template Findings check_station<Binary128>(const Model&, const RangeProof&, const Station&,
                                           Workers&);

std::vector<double> estimate_tolerances(const Model& model, const std::vector<int>& labels,
                                        const Station& station, Workers& workers) {
  const StandardArithmetic arithmetic;
  const auto& witness = std::get<PolishedWitness>(station.witness);
  const Problem<double> problem(model, labels, static_cast<int>(witness.centroids.rows()),
                                station.lambda, workers);
  const Balls<double> sensitivity = sensitivities(problem);
  std::vector<double> tolerances = first_tolerances(problem, sensitivity);
  // A smaller tolerance gives other blocks, so it is tried again.
  for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
    Balls<double> need = sensitivity;
    for_each_point(model, [&](int i) { need[i] = need[i] * tolerances[labels[i]]; });
    const std::vector<double> margins =
        margins_of_bundles(problem, inner_delta_of(witness), std::move(need));
    for (int k = 0; k < problem.candidates; ++k) {
      if (!(margins[k] < kLeastMargin && tolerances[k] > 0)) continue;
      tolerances[k] *= std::max(margins[k], 0.0) / (kLeastMargin * kLeastMargin);
      has_shrunk = true;
    }
  }
  return tolerances;
}

}  // namespace sonclust::detail::checker
