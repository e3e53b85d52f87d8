#pragma once

#include <vector>

#include <sonclust/cone_settings.hpp>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// How near a point comes to each of the three answers.
struct Assessment {
  ConeIteration as_solution;
  /// The residual of z as a proof of primal infeasibility; infinite unless b . z < 0.
  double as_infeasibility = 0;
  /// The residual of (x, s) as an improving ray; infinite unless c . x < 0.
  double as_ray = 0;
  double b_dot_z = 0;
  double c_dot_x = 0;
  bool is_near_proof = false;  ///< Within the reduced tolerance.
  /// Whether what looks like a proof may only be the way to a solution with a very large square.
  bool is_doubtful = false;
};

/// Measures points on the user's own data.
///
/// Each equation is held to the size of its own terms, so that a row of small numbers counts as
/// much as a row of large ones. The equilibrated form lends only its idea of what is negligible in
/// a row whose terms all vanish, and of how large a solution might be.
class Assessor {
 public:
  explicit Assessor(const ProgramData& data) : data_(data) {}

  /// Must follow each change of the program.
  void take_units_from(const StandardForm& equilibrated);
  Assessment operator()(const UserPoint& point);

 private:
  /// The equations of one side: Ax + s = b, or Px + A'z + c = 0.
  struct Side {
    void reset(int equations, double own_unit);
    void set_unit(int equation, double of_unknown, double of_objective);
    void add_floors(double tau);

    std::vector<double> floor;       // What is negligible in an equation, before the tolerance.
    std::vector<double> most_floor;  // The same, if the side has very large terms elsewhere.
    std::vector<double> reach;       // How large an unknown a proof has to rule out.
    double most_excused = 0;
    // At the point in hand, without the offsets:
    std::vector<double> sum;
    std::vector<double> terms;
  };
  /// What one side's equations say of a point.
  struct Sums {
    void add(double of_equation, double offset, double floor, double unknown);
    double as_proof(double of_proof) const;

    double residual = 0;      // The largest relative one.
    double ray_residual = 0;  // The largest one without the offsets, times the reach.
    double effect = 0;        // Of the residuals on the gap.
    double offsets = 0;       // b . z or c . x
    double terms = 0;         // The same sum, in absolute values.
    double floors = 0;        // The same, with the floors for the offsets.
    double modest_terms = 0;  // The terms, with no variable counted as more than 1.
  };
  /// What the pass over A and P finds on its way.
  struct Products {
    double x_p_x = 0;
    double p_x_residual = 0;  // Both are the largest entry times its reach.
    double a_z_residual = 0;
  };

  Products multiply(const UserPoint& point);
  void share_terms_within_cones();
  Sums primal_sums(const UserPoint& point);
  Sums dual_sums(const UserPoint& point);

  const ProgramData& data_;
  std::vector<int> rows_;           // Those that the standard form has not dropped.
  std::vector<Range> plain_cones_;  // As ranges of rows.
  std::vector<Range> rotated_cones_;
  std::vector<double> units_;  // Of the nodes, with their stretches.
  Side primal_;
  Side dual_;
  double residual_of_dropped_ = 0;
  double objective_floor_ = 0;
};

}  // namespace sonclust::detail::general
