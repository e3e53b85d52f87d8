#pragma once

#include <span>
#include <vector>

#include "socp/program_data.hpp"

namespace sonclust::detail::general {

/// Consecutive nodes.
struct Range {
  int first = 0;
  int size = 0;

  int end() const { return first + size; }
  friend bool operator==(const Range&, const Range&) = default;
};

/// Where each node lies. A node is a variable or a row; the variables come first.
struct Layout {
  int variables = 0;
  int nodes = 0;
  std::vector<Range> free;    ///< y is free and t is 0.
  std::vector<Range> linear;  ///< y and t are not negative.
  std::vector<Range> cones;   ///< Each is one second-order cone, of size 2 or more.

  friend bool operator==(const Layout&, const Layout&) = default;
};

/// Calls visit(node) for every node of these ranges.
template <class Visit>
void for_each_node(const std::vector<Range>& ranges, const Visit& visit) {
  for (const Range range : ranges) {
    for (int node = range.first; node < range.end(); ++node) visit(node);
  }
}

/// A point of the user's program, times tau.
struct UserPoint {
  std::vector<double> x;
  std::vector<double> s;
  std::vector<double> z;
  double tau = 1;
};

/// A rotated cone stays itself when one of its first two entries is multiplied by a number and the
/// other is divided by it. If they differ greatly, mixing them would round the smaller one away.
struct RotatedCone {
  int first = 0;
  /// The first node's y is this times what is mixed, and the second's 1 / this.
  double stretch = 1;
};

/// For each rotated cone that has a tail, the exponent of 2 in the stretch of its first slack.
using Stretches = std::vector<int>;

/// A program and its dual as one complementarity problem: find y = (x, z) and t = (w, s), in the
/// cones of the layout, with
///
///     t = M y + q,   y . t = 0,   M = [P A'; -A 0],   q = (c, b).
///
/// Rows that only put variables into a cone are gone: those variables lie in the cone themselves,
/// and w is their multiplier. Rotated cones are turned into plain ones, and rows that constrain
/// nothing are dropped.
struct StandardForm {
  static constexpr int kDropped = -1;

  Layout layout;
  SparseColumns lower;           ///< The strict lower triangle of [P A'; A 0].
  std::vector<double> diagonal;  ///< Its diagonal.
  std::vector<double> q;

  /// Unscaled, a node's y is `unit` times ours, and its t is `objective_unit / unit` times ours.
  std::vector<double> unit;
  double objective_unit = 1;

  std::vector<int> node_of_variable;
  std::vector<double> variable_factor;  ///< The user's x over its node's unscaled y.
  std::vector<int> node_of_row;         ///< A variable's node, a row's node, or kDropped.
  std::vector<RotatedCone> rotated_cones;
};

StandardForm make_standard_form(const ProgramData& data, const Stretches& stretches);

/// Each node's unit, times its stretch if it has one.
std::vector<double> stretched_units(const StandardForm& form);

/// Multiplies each node's unit, and the objective's, by these factors.
void rescale(StandardForm& form, std::span<const double> factors, double objective_factor);

/// Takes points of the standard form back to the user's program.
class Recovery {
 public:
  explicit Recovery(const StandardForm& form);
  void operator()(std::span<const double> y, std::span<const double> t, UserPoint& point);

 private:
  const StandardForm& form_;
  std::vector<double> y_;
  std::vector<double> t_;
};

}  // namespace sonclust::detail::general
