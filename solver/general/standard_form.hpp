#pragma once

#include <span>
#include <vector>

#include "socp/program_data.hpp"

namespace sonclust::detail::general {

/// No sum is asked to be more accurate than the tolerance times this share of the program's largest
/// terms: at the usual tolerance, that is 14 digits.
constexpr double kCancellationAllowed = 1e-6;
/// But large terms elsewhere excuse no more than this many times the tolerance in an equation.
constexpr double kMostExcused = 100;

/// An offset below this share of the largest one may be a zero that was rounded.
constexpr double kRoundedZero = 1e-14;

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

  void make_room_for(const ProgramData& data) {
    x.reserve(data.variables());
    s.reserve(data.rows());
    z.reserve(data.rows());
  }
};

/// A rotated cone stays itself when one of its first two entries is multiplied by a number and the
/// other is divided by it. If they differ greatly, mixing them would round the smaller one away.
struct RotatedCone {
  int first = 0;
  int row = 0;  ///< Its first row in the user's program.
  /// The first node's y is this times what is mixed, and the second's 1 / this.
  double stretch = 1;
};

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
  std::vector<double> variable_factor;     ///< The user's x over its node's unscaled y.
  std::vector<int> node_of_row;            ///< A variable's node, a row's node, or kDropped.
  std::vector<RotatedCone> rotated_cones;  ///< Those that have a tail.
  double residual_of_dropped = 0;          ///< The largest relative one among the dropped rows.
};

/// Calls visit(node, its entry of c or b), before any stretch or scaling.
template <class Visit>
void for_each_offset(const ProgramData& data, const StandardForm& form, const Visit& visit) {
  for (int j = 0; j < data.variables(); ++j) {
    visit(form.node_of_variable[j], data.c[j] * form.variable_factor[j]);
  }
  for (int i = 0; i < data.rows(); ++i) {
    if (form.node_of_row[i] >= form.layout.variables) visit(form.node_of_row[i], data.b[i]);
  }
}

/// Writes the standard form of a program, and writes it again in the same storage when the program
/// has changed.
class FormBuilder {
 public:
  FormBuilder(const ProgramData& data, StandardForm& form) : data_(data), form_(form) {}

  /// Gives each variable and row its node, and each rotated cone the stretch 1.
  void arrange(double feasibility_tolerance);
  /// Then writes the numbers, with the form's stretches and no other scaling.
  void fill();
  /// Writes q alone, in the units that the form has.
  void fill_offsets();

 private:
  /// A row's count of non-zero coefficients, and the largest of them.
  struct RowSummary {
    int entries = 0;
    int column = 0;
    double value = 0;
  };
  /// Rows that stand or fall together: a whole cone, or one row of a linear cone.
  struct RowBlock {
    ConeKind kind;
    Range rows;
  };

  bool drop(const RowBlock& block, double floor, double tolerance);
  bool claim(const RowBlock& block);
  int add_nodes(std::vector<Range>& ranges, int count);
  void add_variable(int j, int node);
  int add_block(const RowBlock& block);
  void add_variable_block(const RowBlock& block);
  template <class Visit>
  void for_each_image(int node, const Visit& visit) const;
  void add_user_column(int column, int j, double weight);

  const ProgramData& data_;
  StandardForm& form_;
  std::vector<RowSummary> summaries_;
  std::vector<RowBlock> of_variables_;
  std::vector<RowBlock> of_rows_;
  std::vector<int> variable_of_node_;
  std::vector<int> rotated_cone_of_;  // For the first two nodes of each.
};

/// Multiplies each node's unit, and the objective's, by these factors.
void rescale(StandardForm& form, std::span<const double> factors, double objective_factor);

/// The y of the standard form, for a point of the user's program with tau = 1.
void find_nodes(const StandardForm& form, std::span<const double> x, std::span<const double> z,
                std::vector<double>& y);

/// Takes points of the standard form back to the user's program.
class Recovery {
 public:
  explicit Recovery(const StandardForm& form) : form_(form) {}
  /// y has tau after its nodes.
  void operator()(std::span<const double> y, std::span<const double> t, UserPoint& point);

 private:
  const StandardForm& form_;
  std::vector<double> y_;
  std::vector<double> t_;
};

}  // namespace sonclust::detail::general
