#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sonclust/kernels/sweep.hpp"
#include "sonclust/linear/graph_matrix.hpp"
#include "sonclust/linear/sampled_cholesky.hpp"
#include "sonclust/linear/soft_axes.hpp"

namespace sonclust::detail {

enum class LinearSolver {
  automatic,  ///< Whichever of the two is predicted to be faster, among those that fit in memory.
  direct,
  conjugate_gradients,
  /// Conjugate gradients with a PatchFactor, for as long as there is one, and then as `automatic`.
  by_patches,
};

class PatchFactor;

/// The positive definite system of every Newton step, in the interior-point method and the polish:
///
///     diag(p) (x) I + sum_e w_e (e_from - e_to)(e_from - e_to)' (x) H_e,
///
/// with H_e in the split form of EdgeEntry. For wide data its factor is out of reach, and conjugate
/// gradients are preconditioned by the matrix of one unknown a node that has `across` for H_e; by a
/// sampled factor of it, if even its exact one is dear.
template <class Scalar>
class StiffnessSystem {
 public:
  /// The graph must outlive it.
  StiffnessSystem(const Graph& graph, int dimension, Resources& resources,
                  LinearSolver solver = LinearSolver::automatic);
  ~StiffnessSystem();

  const Kernels<Scalar>& kernels() const { return kernels_; }
  Sweep<Scalar>& edge_sweep() { return sweep_; }
  bool is_direct() const { return direct_; }

  /// The three arguments must stay as they are until the last solve.
  bool factorize(std::span<const Scalar> diagonal, const Tiles<Scalar>& weight,
                 const Tiles<Scalar>& stiffness);

  /// In place. Conjugate gradients stop at this relative residual, in the preconditioner's norm.
  void solve(std::span<Scalar> side, double tolerance);

 private:
  void choose(LinearSolver solver);
  void copy_edge_rows();
  bool factorize_blocks();
  bool factorize_preconditioner();
  void precondition(const std::vector<Scalar>& forces, std::vector<Scalar>& moves);
  void multiply(std::span<const Scalar> x, std::span<Scalar> product);
  void solve_iteratively(std::span<Scalar> side, double tolerance);

  const Graph& graph_;
  Resources& resources_;
  int dimension_;
  bool direct_ = false;
  bool tries_patches_;
  Kernels<Scalar> kernels_;
  Sweep<Scalar> sweep_;
  std::optional<GraphMatrix<Scalar>> matrix_;  // Empty where a sampled factor serves instead.
  std::optional<SampledCholesky> sampled_;
  SoftAxes soft_axes_;
  std::unique_ptr<PatchFactor> patches_;
  std::span<const Scalar> diagonal_;
  const Tiles<Scalar>* weight_ = nullptr;
  const Tiles<Scalar>* stiffness_ = nullptr;
  std::vector<Scalar> entries_;    // The nodes' blocks, or the preconditioner's conductances.
  std::vector<Scalar> edge_rows_;  // For multiply().
  std::vector<Scalar> residual_;
  std::vector<Scalar> search_;
  std::vector<Scalar> work_;
};

}  // namespace sonclust::detail
