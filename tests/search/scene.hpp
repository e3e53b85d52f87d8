#pragma once

#include <span>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/run.hpp"

namespace sonclust::testing {

/// A model at one lambda, as the stages see it.
struct Scene {
  Scene(Model given, double lambda);

  detail::Problem& problem() { return scaled.problem(); }
  /// The true clusters, from the plain method, which has none of the stages.
  detail::Partition truth() const;

  Model model;
  detail::ScaledModel scaled;
  detail::Run run;
};

/// The largest entry of r_i (c - a_i) - flow_i(delta), over all nodes.
double imbalance(const detail::Problem& problem, const detail::Clusters& clusters,
                 std::span<const double> delta);

/// The greatest length of a multiplier inside a cluster.
double fullest_inner_edge(const detail::Problem& problem, const detail::Partition& partition,
                          std::span<const double> delta);

bool has_connected_parts(const detail::Graph& graph, const detail::Partition& partition);

}  // namespace sonclust::testing
