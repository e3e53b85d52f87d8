#pragma once

#include <vector>

#include <sonclust/framework.hpp>

#include "solver/general/newton_system.hpp"
#include "solver/general/standard_form.hpp"
#include "solver/general/stiffness.hpp"

namespace sonclust::detail::general {

/// The homogeneous self-dual embedding of a standard form:
///
///     t = M y + q tau,   kappa = -q . y - x'Px / tau,   y and t in their cones,   tau, kappa >= 0.
///
/// At a solution with tau > 0, y / tau solves the program. At one with kappa > 0, y proves that
/// there is no solution. The pair (tau, kappa) is stored as one more linear node, after the others.
class Embedding final : public Formulation {
 public:
  /// The form's numbers may change later, but not its layout or its pattern.
  Embedding(const StandardForm& form, NewtonForm newton_form);

  /// Takes the form's numbers, and starts from multiples of the cones' identity.
  void start(Workers& workers);
  /// The same, from near the point with tau = 1 whose y this is. False if that is not finite.
  bool start_near(std::span<const double> y, Workers& workers);
  /// The largest entry of the residual t - M y - q tau, over tau.
  double largest_residual();

  /// Roughly y . t over the size of the objective; or 0 if kappa has gained on tau, as it does on
  /// the way to a proof.
  double rough_gap(double mu) const;

  std::span<const double> y() const { return point_.y; }
  std::span<const double> t() const { return point_.t; }
  double tau() const { return point_.y.back(); }

  bool factorize() override;
  bool solve_newton(double sigma) override;
  bool solve_correction(double sigma) override;
  void probe(std::span<const Step> steps, std::span<Position> positions) override;
  double distance_from_path(Step step) override;
  double step_to_boundary(Step step) override;
  void move(Step step) override;

  /// Gondzio's corrector. Solves for a d3 that would bring the eigenvalues of v o v back to within
  /// a factor of sigma mu at this multiple of d1 + d2, and adds to d2 the share of it that allows
  /// the longest step. `boundary` is step_to_boundary({1, 1}), and so is the result.
  double correct_centrality(double length, double sigma, double boundary);
  /// Roughly how many solves a factorisation costs.
  double dearness() const { return system_.dearness(); }

 private:
  struct Pair {
    std::vector<double> y;
    std::vector<double> t;
  };

  void load_form(Workers& workers);
  void centre(double mu);
  void compute_scaling();
  void compute_residual();
  bool solve_for(Pair& direction, double share, double target_sum, bool continues);
  template <class Cone>
  double answer_in_cone(Cone cone);
  double longest_step_along(const Pair& direction) const;
  void combine(double of_point, Step step, Pair& out) const;
  const Pair& reach(Step step);
  template <class Visit>
  void for_each_product(const Pair& pair, const Visit& visit) const;

  const StandardForm& form_;
  NewtonSystem system_;
  Layout layout_;  // The form's, with the node of tau and kappa.
  double degree_;  // The number of cones and linear nodes.
  Pair point_;
  Pair first_;
  Pair second_;
  Pair third_;
  Pair trial_;
  Scaling scaling_;
  std::vector<double> residual_;
  std::vector<double> g_;
  Stiffness stiffness_;
  NewtonSolution solution_;
  double first_kappa_ = 1;
  double mu_ = 1;
  double residual_per_mu_ = 0;
};

}  // namespace sonclust::detail::general
