#pragma once

#include <optional>
#include <vector>

#include "sonclust/path/likely_counts.hpp"
#include "sonclust/path/reweighting.hpp"

namespace sonclust::detail {

/// What is settled before a search for a number of clusters.
struct CountPlan {
  int clusters = 1;
  Sizing sizing = {};
  std::vector<LikelyCount> choices = {};  ///< If the number was chosen: all counts, best first.
  std::optional<Reweighted> weights = {};
};

/// Chooses the number of clusters, unless it is given, and runs the stages for it if `reweights`.
CountPlan plan_count(const Model& model, std::optional<int> clusters, CountEvidence evidence,
                     const ClusterOptions& options, bool reweights, Workers& workers);

/// Searches for the plan's count. If the plan has weights, the model gets those of the result.
Clustering follow_plan(Model& model, CountPlan plan, const ClusterOptions& options);

/// Gives the model a list of edges in place of its own, which may be the complete graph.
void set_edges(Model& model, std::vector<Edge> edges);

/// Charges a result with the work of another search too.
void add_work(const Clustering& other, Clustering& result);

/// The options with what is left of their time limit.
ClusterOptions with_time_left(ClusterOptions options, double spent);

}  // namespace sonclust::detail
