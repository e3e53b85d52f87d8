#pragma once

#include <utility>
#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// The likely sizes of a program's unknowns, as powers of 2.
struct Units {
  std::vector<double> of_nodes;
  double of_objective = 1;
  std::vector<double> stretches;  ///< For each rotated cone.
};

/// Chooses units in which a program's numbers are near 1, by a least-squares fit of their
/// logarithms, as Curtis and Reid do. Unlike scaling by the largest entries, the result does not
/// depend on how the rows were scaled before.
///
/// The unknowns are exponents of 2: e for each node, and o for the objective. A variable's size is
/// 2^e, and the size of a row's slack is 2^-e. The numbers then ask for
///
///     A: e_i + e_j = -log |a_ij|,    c:   e_j - o = -log |c_j|,
///     b:       e_i = -log |b_i|,     P: 2 e_j - o = -log |p_jj|.
///
/// The nodes of a cone share one exponent. The heads of a rotated cone may lie a stretch above and
/// below it, which no scaling of rows and columns could find: if x is 1e9, then the cone of
/// x^2 <= t holds 1e18, 1 and 1e9, while all its coefficients are 1.
class UnitFit {
 public:
  /// Of the form, it reads only the arrangement.
  UnitFit(const ProgramData& data, const StandardForm& form) : data_(data), form_(form) {}

  /// A rough fit to A alone, with no stretch. Each result lasts until the next fit.
  const Units& to_matrix();
  /// A fit to all the numbers, which undoes any change of units.
  const Units& to_all_numbers();
  /// The same, given that each rotated cone is even, and of size 1, at this iterate.
  const Units& to_point(const UserPoint& point);

 private:
  /// The left side of an equation that is not one of A's: multiple * e_node + of_objective * o.
  struct Anchor {
    int node;
    double multiple;
    double of_objective;
  };

  void start();
  void anchor_offsets(double weight);
  void anchor(int node, double multiple, double of_objective, double number, double weight);
  void multiply(const std::vector<double>& in, std::vector<double>& out) const;
  void precondition(const std::vector<double>& in, std::vector<double>& out) const;
  void solve(int most_steps, double settled);
  const Units& rounded();

  const ProgramData& data_;
  const StandardForm& form_;
  std::vector<std::pair<int, int>> pairs_;  // The nodes of the entries of A.
  std::vector<Anchor> anchors_;
  // For each node, and then for the objective:
  std::vector<double> exponents_;
  std::vector<double> largest_;
  std::vector<double> diagonal_;  // Of the normal equations.
  std::vector<double> residual_;
  std::vector<double> direction_;
  std::vector<double> image_;
  Units units_;
};

/// The stretch that evens out the heads of a rotated cone at this iterate.
double stretch_at(const UserPoint& point, const RotatedCone& cone, const Layout& layout);

/// By what factor two positive numbers differ.
inline double ratio_between(double a, double b) { return a > b ? a / b : b / a; }

/// The nearest 2^k, within a range that leaves room to multiply two of them.
double power_of_two(double exponent);

}  // namespace sonclust::detail::general
