#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sonclust/kernels/kernels.hpp"
#include "sonclust/linear/cholesky.hpp"
#include "sonclust/linear/elimination.hpp"
#include "sonclust/linear/resources.hpp"

namespace sonclust::detail {

/// A symmetric matrix with a square block for each node and each edge of a graph, and its factor.
/// The pattern is analysed once. The graph must outlive it.
template <class Scalar>
class GraphMatrix {
 public:
  /// Throws InputError if the factor would not fit in memory.
  GraphMatrix(const Graph& graph, const Elimination& plan, int block, Resources& resources);

  /// Begins a new matrix, and says where the edges' blocks go.
  BlockLayout<Scalar> edge_blocks();

  /// Completes the matrix with a block for each node, and factors it.
  bool factorize(std::span<const Scalar> node_blocks);

  /// For blocks of one: factors diag(diagonal) + the Laplacian of these conductances.
  bool factorize_laplacian(std::span<const Scalar> diagonal, std::span<const Scalar> conductances);

  /// In place. The sides have a row for each unknown, stored row by row.
  void solve(std::span<Scalar> sides) { cholesky_->solve(sides); }

 private:
  SparseLayout lay_out_sparse(const Elimination& plan);

  const Graph& graph_;
  Index block_;
  bool dense_;
  Resources& resources_;
  std::vector<Index> column_starts_;
  std::vector<int> sparse_slots_;
  Tiles<Scalar> values_;
  std::unique_ptr<Cholesky<Scalar>> cholesky_;
  std::vector<Scalar> degrees_;
};

/// When a factorisation fails, rounding has eaten a pivot. It is tried again with the diagonal
/// raised by each of these shares in turn, and the callers' own iterations make up for the change.
template <class Scalar>
constexpr std::array<double, 4> diagonal_boosts() {
  const double rounding = sizeof(Scalar) > sizeof(double) ? 1e-31 : 1e-15;
  return {0, rounding, 1e2 * rounding, 1e4 * rounding};
}

}  // namespace sonclust::detail
