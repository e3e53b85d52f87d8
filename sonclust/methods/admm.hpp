#pragma once

#include <optional>
#include <vector>

#include "sonclust/kernels/sweep.hpp"
#include "sonclust/linear/graph_matrix.hpp"
#include "sonclust/linear/laplacian_solver.hpp"
#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// The ADMM of Chi and Lange, written with the length threshold = lambda / nu in place of nu.
/// An edge keeps only h = v - threshold * delta, since shrinking h by the threshold gives back v.
class Admm {
 public:
  /// The problem must outlive it. With `conjugate_steps`, no exact factor is made: each step only
  /// moves x that much nearer to the solution of its linear system, which is enough for a guess.
  Admm(const Problem& problem, double threshold, double relaxation, Resources& resources,
       int conjugate_steps = 0);

  /// A threshold to start from: the mean length of an edge, weighted by capacity, or a hundredth
  /// of that for multiplicative weights.
  static double natural_threshold(const Problem& problem);

  void step();
  void set_threshold(double threshold);

  /// The components of the edges that have v = 0, and |delta| <= 1 - margin.
  Partition guess(double margin = 0) const;
  Solution solution(Partition partition) const;

  double threshold() const { return threshold_; }
  /// The edges' share of the duality gap, which each step gives for nothing.
  double edge_gap() const { return totals_.slack; }
  /// The primal and dual residuals of the last step, as one length.
  double residual() const { return std::sqrt(totals_.mismatch + totals_.change); }
  int factorizations() const { return factorizations_; }

 private:
  double state_length(Index e) const;
  void factorize();
  void solve_for_x();
  void approach(std::vector<double> side);
  void update_edges(double relaxation);

  const Problem& problem_;
  double threshold_;
  double relaxation_;
  Spread spread_;
  Kernels<double> kernels_;
  Sweep<double> sweep_;
  std::optional<GraphMatrix<double>> matrix_;  // Multiplicative weights have a closed form.
  Workers& workers_;
  int conjugate_steps_;
  std::optional<LaplacianSolver> rough_solver_;
  std::vector<double> product_;  // Of the system's matrix and x_, for that solver.
  Tiles<double> capacity_;
  Tiles<double> state_;
  std::vector<double> points_;  // Less their mean, as x_ is.
  std::vector<double> x_;
  std::vector<double> flow_;  // Of 2 v - h.
  AdmmTotals totals_;
  int factorizations_ = 0;
};

/// Runs ADMM, showing every eighth iterate to the stop test, until that is satisfied or a limit is
/// hit. It over-relaxes and sweeps the threshold, unless that is fixed. Returns the last iterate.
Attempt run_admm(const Problem& problem, std::optional<double> fixed_threshold, Run& run,
                 const StopTest& stop_test);

/// Factors from 1.5 to 1.85 need much the same number of steps, and 1 needs half as many again.
constexpr double kAdmmRelaxation = 1.7;

}  // namespace sonclust::detail
