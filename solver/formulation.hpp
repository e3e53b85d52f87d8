#pragma once

#include <span>

namespace sonclust::detail {

/// The move from (X, S) to (X, S) + first * d1 + second * d2. With second = 0, d2 is not read.
struct Step {
  double first = 0;
  double second = 0;
};

/// Where a point lies relative to the central path, on which every eigenvalue of v o v is mu.
struct Position {
  double mu = 0;
  /// The smallest eigenvalue of any cone, over mu: 1 on the path, and not positive if the point is
  /// not strictly inside its cones.
  double centrality = 0;
};

/// A cone program as the path-following loop sees it. The formulation owns the variables, in any
/// scalar type, and two directions d1 and d2.
///
/// With W the Nesterov-Todd scaling and v = W S, a direction answers a right side r when
/// v o (W^-1 dX + W dS) = r in every cone. A solve may be regularised or inexact, but must return
/// false rather than leave a direction that is not finite.
class Formulation {
 public:
  /// The most steps that one call of probe() is given.
  static constexpr int kMaxProbes = 6;

  virtual ~Formulation() = default;

  /// Computes the scaling at the current point, and factors the Newton system.
  virtual bool factorize() = 0;

  /// d1 answers (sigma mu, 0) - v o v, and removes the share 1 - sigma of any infeasibility.
  virtual bool solve_newton(double sigma) = 0;

  /// d2 answers (sigma mu, 0) - (W^-1 dX1) o (W dS1), and puts back the share sigma of any
  /// infeasibility. After solve_newton(0), d1 + d2 is Mehrotra's direction.
  virtual bool solve_correction(double sigma) = 0;

  /// The position that each step would reach. Steps come in batches so that one pass over the
  /// variables serves them all.
  virtual void probe(std::span<const Step> steps, std::span<Position> positions) = 0;

  /// The 2-norm, over all cones, of the eigenvalues of v o v / mu - 1 after this step.
  virtual double distance_from_path(Step step) = 0;

  /// The largest multiple of this step that stays in the cones; it may be infinite.
  virtual double step_to_boundary(Step step) = 0;

  virtual void move(Step step) = 0;
};

}  // namespace sonclust::detail
