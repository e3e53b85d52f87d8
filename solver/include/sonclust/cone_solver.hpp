#pragma once

#include <memory>

#include <sonclust/cone_program.hpp>
#include <sonclust/cone_settings.hpp>

namespace sonclust {

/// The answer to a ConeProgram and to its dual,
///
///     maximise  -1/2 x'Px - b'z + constant   subject to  Px + A'z + c = 0,  z in the dual cones.
///
/// z is free where s is zero; every other cone is its own dual.
///
/// If the program is primal infeasible, z is the proof: A'z = 0 and b'z = -1. x and s are then NaN,
/// and both objectives are +infinity. If it is dual infeasible, x and s are the proof: Px = 0,
/// Ax + s = 0 and c'x = -1. z is then NaN, and both objectives are -infinity. With any other status
/// the vectors are the best iterate. A row with an infinite bound has z = 0 and s = +infinity.
struct ConeSolution {
  ConeStatus status = ConeStatus::numerical_error;
  Eigen::VectorXd x;
  Eigen::VectorXd s;
  Eigen::VectorXd z;
  double objective = 0;
  double dual_objective = 0;
  /// As in ConeIteration. With a proof of infeasibility, the residual of its own equations is given
  /// (the dual one for z, the primal one for x), and the other two are NaN.
  double primal_residual = 0;
  double dual_residual = 0;
  double gap = 0;
  int iterations = 0;
  int factorizations = 0;
  double seconds = 0;        ///< Set-up and solve.
  double setup_seconds = 0;  ///< The part spent in the constructor or in update().
  ConeAttempt attempt = ConeAttempt::equilibrated;  ///< The one that found these vectors.
  int attempts = 0;                                 ///< How many were made.
};

/// Where a solve begins.
enum class ConeStart {
  cold,  ///< At a point that depends on the program alone.
  /// Near the x and z of an earlier solution, which the caller may have changed. Only an optimum is
  /// accepted from there. Otherwise, or if they do not fit the program, a cold solve follows, and
  /// it has all of `max_iterations` to itself.
  warm,
};

/// Solves a program, and then others like it. It keeps its own copy of the data, and runs on the
/// calling thread unless `threads` says otherwise; separate solvers may run at the same time.
class ConeSolver {
 public:
  /// Throws InputError if the program or a setting is invalid, if P is not positive semidefinite,
  /// or if the factor would not fit in memory.
  explicit ConeSolver(const ConeProgram& program, ConeSettings settings = {});
  ConeSolver(ConeSolver&&) noexcept;
  ConeSolver& operator=(ConeSolver&&) noexcept;
  ~ConeSolver();

  /// Replaces the program. If its cones and sparsity patterns are the same, the ordering and the
  /// symbolic factorisation are kept. Throws like the constructor, and then changes nothing.
  void update(const ConeProgram& program);

  /// From a cold start.
  ConeSolution solve();

  /// Solves into the vectors that `solution` already has, and starts from them if `start` is warm.
  /// After one solve, update() and solve_into() allocate nothing, as long as the program keeps its
  /// structure, and there is one thread and no log. The manual has the exceptions.
  void solve_into(ConeSolution& solution, ConeStart start = ConeStart::cold);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Solves one program.
ConeSolution solve(const ConeProgram& program, const ConeSettings& settings = {});

}  // namespace sonclust
