#include "sonclust/api/count_plan.hpp"

#include <algorithm>
#include <utility>

#include "sonclust/api/cluster_into.hpp"

namespace sonclust::detail {
CountPlan plan_count(const Model& model, std::optional<int> clusters, CountEvidence evidence,
                     const ClusterOptions& options, bool reweights, Workers& workers) {
  CountPlan plan{clusters.value_or(1), Sizing::of(model, options)};
  if (!clusters) {
    plan.choices = likely_counts(model, std::move(evidence), plan.sizing, workers);
    plan.clusters = plan.choices.front().clusters;
    plan.sizing.min_size = plan.choices.front().min_size;
  }
  if (reweights) plan.weights = reweight(model, plan.clusters, plan.sizing, workers);
  return plan;
}

Clustering follow_plan(Model& model, CountPlan plan, const ClusterOptions& options) {
  const auto search = [&](double spent) {
    const ClusterOptions rest = with_time_left(options, spent);
    return plan.choices.empty() ? find_count(model, plan.clusters, plan.weights.has_value(), rest)
                                : find_chosen(model, plan.choices, rest);
  };
  if (!plan.weights) return search(0);
  const auto is_hit = [&](const Clustering& result) {
    return result.status == Status::certified && plan.sizing.count_large(result) == plan.clusters;
  };
  auto& [edges, last_resort] = *plan.weights;
  set_edges(model, std::move(edges));
  Clustering result = search(0);
  if (!is_hit(result) && !result.limit && !last_resort.empty()) {
    std::swap(model.edges, last_resort);
    Clustering other = search(result.seconds);
    if (is_hit(other)) {
      std::swap(result, other);
    } else {
      std::swap(model.edges, last_resort);
      result.limit = other.limit;
    }
    add_work(other, result);
  }
  return result;
}

void add_work(const Clustering& other, Clustering& result) {
  result.iterations += other.iterations;
  result.factorizations += other.factorizations;
  result.admm_steps += other.admm_steps;
  result.seconds += other.seconds;
  result.factorization_seconds += other.factorization_seconds;
  result.check_seconds += other.check_seconds;
  for (std::size_t k = 0; k < result.stages.size(); ++k) {
    result.stages[k].seconds += other.stages[k].seconds;
    result.stages[k].runs += other.stages[k].runs;
    result.stages[k].points += other.stages[k].points;
  }
}

void set_edges(Model& model, std::vector<Edge> edges) {
  model.multiplicative = false;
  model.edges = std::move(edges);
}

ClusterOptions with_time_left(ClusterOptions options, double spent) {
  options.time_limit = std::max(options.time_limit - spent, 0.0);
  return options;
}

}  // namespace sonclust::detail
