#include <sonclust/cluster.hpp>

#include <utility>

#include <fmt/core.h>

#include "sonclust/path/round_numbers.hpp"
#include "sonclust/search/clusterer.hpp"

namespace sonclust {
namespace {

/// A bounded search, outwards from lambda, that stays in double and so costs a few ordinary solves.
std::optional<double> find_nearby_lambda(detail::Clusterer& clusterer, double lambda) {
  ClusterOptions& options = clusterer.run().options;
  options.trace = nullptr;
  if (options.precision == Precision::automatic) options.precision = Precision::double_only;
  for (const double distance : {1e-6, 1e-3, 3e-2}) {
    for (const double side : {1.0, -1.0}) {
      const double nearby = detail::roundest_between(lambda * (1 + side * distance),
                                                     lambda * (1 + 2 * side * distance));
      if (!std::isfinite(nearby)) continue;
      if (clusterer.solve(nearby).is_certified()) return nearby;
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

Clustering cluster(const Model& model, double lambda, const ClusterOptions& options) {
  detail::Clusterer clusterer(model, options);
  Clustering result = clusterer.solve(lambda).clustering;
  if (result.status == Status::inconclusive && options.suggest_lambda) {
    result.nearby_lambda = find_nearby_lambda(clusterer, lambda);
    if (result.nearby_lambda) {
      result.message += fmt::format("; the nearby lambda {} certifies", *result.nearby_lambda);
    }
  }
  result.seconds = clusterer.run().seconds();
  return result;
}

Clustering prove_solution(const Model& model, double lambda, const PrimalDual& solution,
                          const ClusterOptions& options) {
  return detail::Clusterer(model, options).prove(lambda, solution).clustering;
}

}  // namespace sonclust
