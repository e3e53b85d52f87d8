#pragma once

#include <span>
#include <vector>

#include "sonclust/linear/sampled_cholesky.hpp"

namespace sonclust::detail {

/// Finds the potentials that currents cause in a connected network, in time and memory that grow
/// little faster than its edges: conjugate gradients, preconditioned by a sampled factor.
class LaplacianSolver {
 public:
  /// The conductances are positive. The node `earth` takes whatever the currents fail to sum to.
  LaplacianSolver(Graph graph, std::vector<double> conductances, int earth, Workers& workers);

  /// When to stop: at this relative error in the norm of energy, or after this many steps.
  struct Effort {
    double tolerance = 0;
    int steps = 0;
  };

  /// In place, on a row of `columns` numbers for each node. Unless `left` is empty, it receives the
  /// currents that the potentials do not account for.
  void solve(std::span<double> rows, int columns, Effort effort, Workers& workers,
             std::span<double> left = {}) const;

 private:
  template <std::size_t Width>
  void solve_columns(std::span<double> rows, int columns, int first, Effort effort,
                     Workers& workers, std::span<double> left) const;

  Graph graph_;
  std::vector<double> conductances_;
  SampledCholesky factor_;
};

}  // namespace sonclust::detail
