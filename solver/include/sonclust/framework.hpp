#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include <sonclust/matrix.hpp>
#include <sonclust/step_rule.hpp>

// The interior-point loop, and the parts from which a formulation is made.
//
// A program has a primal vector X and a dual vector S in each of its second-order cones
// {(u0, u1) : u0 >= |u1|}. A cone of size 1 is a non-negative number. In one cone,
//
//     p o q = (p . q, p0 q1 + q0 p1),   and the eigenvalues of u are u0 - |u1| and u0 + |u1|.
//
// W is the Nesterov-Todd scaling, the symmetric matrix with W S = W^-1 X = v. The mean of X . S
// over the cones is mu. On the central path v o v = (mu, 0) in every cone, and at mu = 0 it is
// optimal.
namespace sonclust {

/// The move from (X, S) to (X, S) + first * d1 + second * d2. With second = 0, d2 is not read; and
/// Step{} reads neither.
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
/// A direction (dX, dS) answers a right side r when v o (W^-1 dX + W dS) = r in every cone, and it
/// keeps to the program's linear equations. A solve may be regularised or inexact, but must return
/// false rather than leave a direction that is not finite.
class Formulation {
 public:
  /// The most steps that one call of probe() is given.
  static constexpr int kMaxProbes = 6;

  virtual ~Formulation() = default;

  /// Computes the scaling at the current point, and factors the Newton system. It comes before the
  /// solves at that point.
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

/// What the loop knows of an iterate. The variables are in the formulation.
struct Iteration {
  int number = 0;          ///< 0 is the starting point.
  int factorizations = 0;  ///< So far.
  double step = 0;         ///< The length of the (predictor) step that led here.
  Position position;
};

/// Sees every iterate, and returns false to stop there. Limits and stopping tests are observers.
using Observer = std::function<bool(const Iteration&)>;

/// Follows the central path from the formulation's current point, which is strictly inside its
/// cones and stays so. It has stalled after five steps in a row that cut mu by under a thousandth.
LoopEnd follow_path(Formulation& formulation, StepRule rule, const Observer& observer);
LoopEnd follow_path(Formulation& formulation, const StepFunction& step, const Observer& observer);

/// One of our rules as a StepFunction, for a rule of yours to call.
StepFailure take_step(StepRule rule, Formulation& formulation, Iteration& iteration);

// The algebra of one cone. Each function throws InputError if its vectors are empty or differ in
// size.

/// out = p o q. `out` may be either argument.
void cone_product(std::span<const double> p, std::span<const double> q, std::span<double> out);

/// The eigenvalues of v o v, whose mean is x . s.
struct ConeEigenvalues {
  double smaller = 0;  ///< It is -1 unless x and s are both strictly inside the cone.
  double larger = 0;
};
ConeEigenvalues cone_eigenvalues(std::span<const double> x, std::span<const double> s);

/// The largest a for which x + a d is in the cone; it may be infinite. x is strictly inside.
double cone_step_to_boundary(std::span<const double> x, std::span<const double> d);

/// W and v for one cone. The last three functions work in place.
class ConeScaling {
 public:
  /// False unless x and s are strictly inside the cone. Only a larger size allocates.
  bool compute(std::span<const double> x, std::span<const double> s);

  std::span<const double> v() const { return v_; }
  void apply(std::span<double> h) const;          ///< h becomes W h.
  void apply_inverse(std::span<double> h) const;  ///< h becomes W^-1 h.
  void divide(std::span<double> r) const;         ///< r becomes the u with v o u = r.

 private:
  std::vector<double> n_;
  std::vector<double> v_;
  double eta_ = 0;
  double det_v_ = 0;
};

/// Factors symmetric matrices of one pattern, again and again. Each function throws InputError on
/// a size or an index that does not fit. The results are the same on any number of threads, and 0
/// stands for one on each core.
class CholeskyFactor {
 public:
  /// By LAPACK, for a positive definite matrix. Its values are all order * order entries, by
  /// columns; those above the diagonal are not read.
  static CholeskyFactor dense(Index order, int threads = 1);

  /// By the general solver's supernodal LDL', in a fill-reducing order. Value k is added at
  /// (rows[k], columns[k]), and off the diagonal at its mirror image too. The matrix is positive
  /// definite, or else it is [H B'; B -G] with H and G so, and G of the order `negatives`.
  static CholeskyFactor sparse(Index order, std::span<const int> rows, std::span<const int> columns,
                               Index negatives = 0, int threads = 1);

  CholeskyFactor(CholeskyFactor&&) noexcept;
  CholeskyFactor& operator=(CholeskyFactor&&) noexcept;
  ~CholeskyFactor();

  /// False if a pivot is zero, of the wrong sign or not finite. Nothing is regularised.
  bool factorize(std::span<const double> values);
  /// Solves in place, after a factorize() that succeeded. False if the solution is not finite.
  bool solve(std::span<double> side);

 private:
  struct State;
  explicit CholeskyFactor(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace sonclust
