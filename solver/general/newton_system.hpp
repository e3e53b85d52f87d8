#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/general/newton_factor.hpp"
#include "solver/general/newton_matrix.hpp"

namespace sonclust::detail::general {

/// A change (dy, dt) of the point, apart from its growth by the share theta.
struct NewtonSolution {
  std::vector<double> dy;
  std::vector<double> dt;
  double theta = 0;
};

/// Solves, for the current t, residual r and complementarity G of the embedding,
///
///     (M + H) dy + (2t - r) theta = g + share r,      dt = g - H dy,
///          r . dy +       G theta = change.
///
/// The factor is of a regularised M + H. It serves as the preconditioner of a Krylov iteration on
/// the true equations, which have a solution even where M + H is singular.
class NewtonSystem {
 public:
  struct Side {
    std::span<const double> g;
    double share = 0;
    double change = 0;
    double tolerance = 0;  ///< For the 2-norm of the first equation's error.
    /// Whether to make up for the error of the solve before, to which this one will be added.
    bool continues = false;
  };

  /// Throws InputError if the factor would not fit in memory.
  NewtonSystem(const StandardForm& form, NewtonForm newton_form);

  /// Starts afresh with the numbers of a form that has the same layout and pattern.
  /// The workers must last until the next call.
  void load(const StandardForm& form, Workers& workers);

  /// The stiffness scales each node's regularisation, and must last as long as the factor.
  bool factorize(const Scaling& scaling, std::span<const double> t, std::span<const double> r,
                 double complementarity, std::span<const double> stiffness);

  /// Roughly how many solves a factorisation costs.
  double dearness() const { return factor_.dearness(); }

  /// Stops short of the tolerance if it must; false only if the result is not finite.
  bool solve(const Side& side, NewtonSolution& solution);

 private:
  /// A vector over the nodes of the Newton matrix, with theta after them.
  using Bordered = std::vector<double>;

  void choose_shifts();
  bool factor_with_enough_caution();
  bool solve_with_care(const Side& side, double change);
  void precondition(std::span<const double> side, double change, Bordered& out);
  void multiply(const Bordered& in, std::vector<double>& out) const;
  double refine(double size, double tolerance);

  NewtonMatrix matrix_;
  NewtonFactor factor_;
  Workers* workers_ = nullptr;
  double caution_ = 1;  // Multiplies the regularisation.
  std::span<const double> stiffness_;
  double complementarity_ = 0;
  std::vector<double> shifted_;  // The diagonal that is factored.
  std::vector<double> floors_;
  std::vector<double> r_;
  std::vector<double> border_;
  std::vector<double> solved_border_;
  std::optional<double> last_pivot_;  // Both come with the first solve after a factorisation.
  bool is_trusted_ = false;  // Whether the last solve was a sequel that needed no refinement.
  std::optional<double> unchecked_change_;
  Bordered solution_;
  Bordered unchecked_;
  std::vector<double> side_;  // Of the first equation, in the eigenbasis.
  std::vector<double> error_;
  std::vector<Bordered> corrections_;
  std::vector<std::vector<double>> images_;
};

}  // namespace sonclust::detail::general
