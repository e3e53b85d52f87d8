#pragma once

#include <span>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/kernels/row_kernels.hpp"

namespace sonclust::detail {

/// An approximate Cholesky factor of a connected graph's Laplacian, after Kyng and Sachdeva.
///
/// Eliminating a node joins all its neighbours to each other, which is why the exact factor of a
/// graph in many dimensions is nearly full. Here a random tree on the neighbours, with the same
/// expected conductances, stands in for that clique; so the edges never grow in number. Nothing is
/// subtracted, and conductances may be any distance apart. The random numbers are always the same.
/// A small graph that is nearly complete already gets its exact factor.
class SampledCholesky {
 public:
  /// The node `earth` is held at potential 0.
  SampledCholesky(const Graph& graph, std::span<const double> conductances, int earth,
                  Workers& workers);

  /// Replaces the currents that enter at each node by about the potentials that they cause. Row i
  /// has `width` numbers, from rows[i * stride].
  void solve(double* rows, Index stride, Index width) const {
    substitute({earth_, pivots_, neighbours_, shares_}, rows, stride, width);
  }

 private:
  void eliminate_exactly(const Graph& graph, std::span<const double> conductances,
                         Workers& workers);
  void eliminate_by_sampling(const Graph& graph, std::span<const double> conductances,
                             Workers& workers);

  int earth_;
  std::vector<Pivot> pivots_;
  std::vector<int> neighbours_;
  std::vector<double> shares_;
};

}  // namespace sonclust::detail
