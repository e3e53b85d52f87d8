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
  Assessor(const ProgramData& data, const StandardForm& equilibrated);

  Assessment operator()(const UserPoint& point);

 private:
  /// What one side's equations say of a point.
  struct Sums {
    double residual = 0;      // The largest relative one.
    double ray_residual = 0;  // The largest one without the offsets, times the reach.
    double effect = 0;        // Of the residuals on the gap.
    double offsets = 0;       // b . z or c . x
    double terms = 0;         // The same sum, in absolute values.
    double modest_terms = 0;  // The same again, with no variable counted as more than 1.
  };
  struct Curvature {
    double x_p_x = 0;
    double ray_residual = 0;
  };

  void share_terms_within_cones();
  Sums dual_sums(const UserPoint& point, Curvature& curvature);
  Sums primal_sums(const UserPoint& point);

  const ProgramData& data_;
  std::vector<int> rows_;           // Those that the standard form has not dropped.
  std::vector<Range> plain_cones_;  // As ranges of rows.
  std::vector<Range> rotated_cones_;
  std::vector<double> row_floor_;  // What is negligible in Ax + s - b, before the tolerance.
  std::vector<double> column_floor_;
  std::vector<double> x_reach_;  // How large an x a proof of infeasibility has to rule out.
  std::vector<double> z_reach_;
  double objective_floor_;
  std::vector<double> a_x_;
  std::vector<double> row_terms_;
};

}  // namespace sonclust::detail::general
