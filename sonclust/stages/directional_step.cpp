#include "sonclust/stages/directional_step.hpp"

#include <cmath>

#include "sonclust/graph/vectors.hpp"

namespace sonclust::detail {

DirectionalStep::DirectionalStep(const Network& network, double unit)
    : net_(network),
      system_(network.graph, network.dimension, resources_, LinearSolver::direct),
      capacities_(network.graph.edges(), 1, system_.kernels().lanes),
      blocks_(network.graph.edges(), network.dimension + kAxis, system_.kernels().lanes) {
  for (Index e = 0; e < net_.graph.edges(); ++e) capacities_(e, 0) = net_.capacities[e] / unit;
}

std::vector<double> DirectionalStep::solve(std::span<const double> rooms, int earth,
                                           std::span<double> rows) {
  const Graph& graph = net_.graph;
  const int d = net_.dimension;
  // A diagonal entry at one node makes the system definite. The loads sum to zero, so that entry
  // draws no current.
  std::vector<double> diagonal(graph.nodes, 0.0);
  for (Index e = 0; e < graph.edges(); ++e) {
    const double* delta = &net_.delta[net_.edges[e] * d];
    const double length = std::sqrt(squared_length(delta, d));
    blocks_(e, kAcross) = std::sqrt(rooms[e]);
    blocks_(e, kAlong) = rooms[e];
    for (int k = 0; k < d; ++k) blocks_(e, kAxis + k) = length > 0 ? delta[k] / length : 0;
    if (graph.from[e] == earth || graph.to[e] == earth) {
      diagonal[earth] += capacities_(e, 0) * rooms[e];
    }
  }
  if (!system_.factorize(diagonal, capacities_, blocks_)) return {};
  system_.solve(rows, 0);
  if (!std::isfinite(squared_length(rows.data(), std::ssize(rows)))) return {};

  std::vector<double> changes(graph.edges() * d);
  for (Index e = 0; e < graph.edges(); ++e) {
    const double* p = &rows[Index{graph.from[e]} * d];
    const double* q = &rows[Index{graph.to[e]} * d];
    const double along = sum_over(d, [&](int k) { return blocks_(e, kAxis + k) * (p[k] - q[k]); });
    for (int k = 0; k < d; ++k) {
      const double axial = along * blocks_(e, kAxis + k);
      changes[e * d + k] = blocks_(e, kAcross) * (p[k] - q[k] - axial) + rooms[e] * axial;
    }
  }
  return changes;
}

}  // namespace sonclust::detail
