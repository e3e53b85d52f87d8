#pragma once

#include <optional>
#include <vector>

#include "solver/general/standard_form.hpp"
#include "solver/general/units.hpp"

namespace sonclust::detail::general {

/// Writes a program's standard form in one choice of units or another. Nodes are scaled by powers
/// of two, all nodes of a cone alike.
class Scaler {
 public:
  Scaler(const ProgramData& data, StandardForm& form)
      : data_(data), form_(form), builder_(data, form), fit_(data, form) {}

  /// Must follow each change of the program. If A is the same, its scaling may be kept.
  void arrange(double feasibility_tolerance, bool has_same_matrix);
  /// Must follow each change of P.
  void forget_p() { levelled_.sizes.reset(); }

  /// Brings the entries of A near 1, and then b and c as wholes. If a rotated cone needs a stretch,
  /// this is fit_all_numbers().
  void equilibrate();
  /// Brings the entries of A, b, c and P near 1 alike, for when b or c spans many decades.
  void fit_all_numbers() { apply_fitted(fit_.to_all_numbers()); }
  /// The same, with the rotated cones even at this iterate. Does nothing, and returns false, unless
  /// some stretch would change by this factor.
  bool fit_point(const UserPoint& point, double least_change);
  /// Keeps only the stretches: for when the user's own units were better than they looked.
  void leave_unscaled() { builder_.fill(); }

  /// Scales down each inequality whose offset is so large that it is unlikely ever to bind, such as
  /// x <= 1e20. Its slack would otherwise dwarf every other one.
  void shrink_loose_bounds();

 private:
  /// The likely sizes of x and of z.
  struct Sizes {
    double x;
    double z;
  };
  /// The matrix as equilibration left it. It depends on b and c only by the ratio of the sizes, and
  /// that is often the same from one step of a control loop to the next.
  struct Levelled {
    std::optional<Sizes> sizes;
    std::vector<double> units;
    std::vector<double> lower;
    std::vector<double> diagonal;
  };

  bool reuse_levelled();
  void apply(const Units& units);
  void apply_fitted(const Units& units);
  void find_largest_entries(bool with_p);
  void level_largest_entries(bool with_p);
  double size_of_offsets(Range side) const;
  Sizes find_sizes(double least_x_size);
  Sizes scale_offsets(double least_x_size);
  void scale_lone_nodes();

  const ProgramData& data_;
  StandardForm& form_;
  FormBuilder builder_;
  UnitFit fit_;
  Units of_matrix_;  // Those that level A, if knows_matrix_.
  bool knows_matrix_ = false;
  std::vector<int> node_of_row_;  // In the arrangement that they are for.
  Levelled levelled_;
  double curvature_ = 0;         // The mean of P's diagonal, before b and c are scaled.
  std::vector<double> largest_;  // The largest entry that touches each node or its cone.
  std::vector<double> violations_;
  std::vector<double> factors_;
};

}  // namespace sonclust::detail::general
