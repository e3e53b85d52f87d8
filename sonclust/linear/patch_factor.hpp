#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "sonclust/linear/stiffness_system.hpp"

namespace sonclust::detail {

/// A block Jacobi preconditioner for a StiffnessSystem. Its blocks are the components of the edges
/// that are far stiffer than their ends are heavy, and it factors those exactly. Every other edge
/// only adds to the diagonal, and so can raise the condition number by no more than that ratio.
/// While the components are small, its cost grows in proportion to the graph.
class PatchFactor {
 public:
  /// Takes the arguments of StiffnessSystem::factorize(). Returns null if a component is too large,
  /// or cannot be factored.
  static std::unique_ptr<PatchFactor> make(const Graph& graph, std::span<const double> diagonal,
                                           const Tiles<double>& weight,
                                           const Tiles<double>& stiffness, Resources& resources);

  void solve(std::span<const double> forces, std::span<double> moves, Workers& workers);

 private:
  /// Some components as a system of their own, which fits the cache and is one thread's task.
  struct Batch {
    std::vector<Index> nodes;
    Graph graph;
    std::vector<double> diagonal;
    Tiles<double> weight;
    Tiles<double> stiffness;
    Resources alone{1};
    std::optional<StiffnessSystem<double>> system;
    std::vector<double> side;
  };

  int dimension_ = 0;
  std::vector<double> gives_;  // For each node, 1 over its diagonal.
  std::deque<Batch> batches_;
};

}  // namespace sonclust::detail
