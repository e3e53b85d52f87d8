#include <sonclust/cluster.hpp>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "sonclust/api/describe.hpp"
#include "sonclust/api/reasons.hpp"
#include "sonclust/graph/round_numbers.hpp"
#include "sonclust/path/landmarks.hpp"

namespace sonclust {
namespace {

/// A bounded search, outwards from lambda, that stays in double and so costs a few ordinary solves.
std::optional<double> find_nearby_lambda(const Model& model, double lambda,
                                         ClusterOptions options) {
  options.trace = nullptr;
  detail::Clusterer clusterer(model, detail::for_exploring(std::move(options)));
  for (const double distance : {1e-6, 1e-3, 3e-2}) {
    for (const double side : {1.0, -1.0}) {
      const double nearby = detail::roundest_between(lambda * (1 + side * distance),
                                                     lambda * (1 + 2 * side * distance));
      if (!std::isfinite(nearby)) continue;
      if (clusterer.solve(nearby).is_solved()) return nearby;
      if (clusterer.run().is_over()) return std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace

std::string_view to_string(Status status) {
  switch (status) {
    case Status::certified:
      return "certified";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::time_limit:
      return "time_limit";
    case Status::interrupted:
      return "interrupted";
    case Status::inconclusive:
      break;
  }
  return "inconclusive";
}

std::string_view to_string(Route route) {
  constexpr std::array kNames{"none",          "exact_cuts",    "coarse_to_fine",
                              "whole_program", "partial_proof", "given_point"};
  return kNames.at(static_cast<std::size_t>(route));
}

std::string_view to_string(AuditVerdict verdict) {
  if (verdict == AuditVerdict::undecided) return "undecided";
  return verdict == AuditVerdict::confirmed ? "confirmed" : "refuted";
}

std::vector<int> stray_clusters(const Clustering& clustering) {
  std::set<int> strays;
  for (Index row = 0; row < std::ssize(clustering.outliers); ++row) {
    if (clustering.outliers[row]) strays.insert(clustering.labels[row]);
  }
  return {strays.begin(), strays.end()};
}

std::vector<int> cluster_sizes(const Clustering& clustering) {
  std::vector<int> sizes(clustering.clusters);
  for (const int label : clustering.labels) ++sizes[label];
  return sizes;
}

Clustering cluster(const Model& model, double lambda, const ClusterOptions& options) {
  detail::Clusterer clusterer(model, options);
  Clustering result = detail::describe(clusterer.solve(lambda, {}, detail::Purpose::result),
                                       clusterer, detail::Purpose::result);
  if (result.status == Status::inconclusive && options.suggest_lambda) {
    ClusterOptions rest = options;
    rest.time_limit = std::max(options.time_limit - clusterer.run().seconds(), 0.0);
    result.nearby_lambda = find_nearby_lambda(model, lambda, std::move(rest));
    if (result.nearby_lambda) {
      detail::add_to_reason(result,
                            Message("the nearby lambda {} certifies", *result.nearby_lambda));
    }
  }
  clusterer.run().charge(result);
  return result;
}

Clustering prove_solution(const Model& model, double lambda, const PrimalDual& solution,
                          const ClusterOptions& options) {
  detail::Clusterer clusterer(model, options);
  detail::Level level = clusterer.prove(lambda, solution);
  const std::optional<Message> refusal = level.refusal;
  Clustering result = detail::describe(std::move(level), clusterer, detail::Purpose::result);
  if (result.status == Status::inconclusive) {
    const detail::ScaledModel& scaled = clusterer.scaled();
    const double gap = duality_gap(scaled.problem(), scaled.from_model(solution));
    result.notices.clear();
    detail::add_notice(
        result, {"not_certified", detail::explain_given_point(
                                      std::ldexp(gap, scaled.objective_exponent()), refusal)});
  }
  return result;
}

}  // namespace sonclust
