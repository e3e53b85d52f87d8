#include "solver/general/prepared_program.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sonclust::detail::general {
namespace {

// Changes of a stretch: one that is worth a new attempt, and one past which no solution is looked
// for. The square is then 1e48 times what the data suggest.
constexpr double kUneven = 8;
constexpr double kHorizon = 0x1p80;
constexpr double kOutgrown = 1e7;
// Shares of its terms that an equation of a proof may miss by: to be exact, and to be beyond doubt.
constexpr double kExactShare = 1e-10;
constexpr double kTightestShare = 1e-8;
// In entries. Such a program is likely to be solved only once, so it keeps no spare copies until it
// is updated.
constexpr Index kLargeProgram = 100'000;

}  // namespace

PreparedProgram::Analysis::Analysis(const StandardForm& form, NewtonForm newton_form)
    : layout(form.layout),
      pattern{form.lower.starts, form.lower.rows, {}},
      embedding(form, newton_form) {}

void PreparedProgram::load(const ConeProgram& program) {
  const bool is_first = !analysis_;
  use_objective(true);
  spare_data_ = checker_.check(program);
  if (spare_data_.p != data_.p) {
    convexity_.require_convex(spare_data_.p);
    scaler_.forget_p();
  }
  const bool is_large = spare_data_.a.entries() + spare_data_.p.entries() > kLargeProgram;
  if (is_first && is_large) {
    checker_ = {};
    convexity_ = {};
  }
  spare_disguises_.remove_from(spare_data_);
  const bool has_same_matrix =
      !is_first && spare_data_.a == data_.a && spare_data_.cones == data_.cones;
  const auto swap_programs = [&] {
    std::swap(data_, spare_data_);
    std::swap(disguises_, spare_disguises_);
  };
  swap_programs();
  try {
    analyse(has_same_matrix);
  } catch (...) {
    swap_programs();
    if (!is_first) analyse(false);
    throw;
  }
  if (is_first && is_large) return;
  if (is_first) {
    spare_data_ = checker_.check(program);
    spare_disguises_.remove_from(spare_data_);
  }
  make_room_for_updates();
}

/// So that a control loop allocates nothing later, whatever turn its solves take.
void PreparedProgram::make_room_for_updates() {
  other_c_.reserve(data_.c.size());
  other_p_.reserve(data_.p.entries());
  start_z_.reserve(data_.rows());
  start_.reserve(form_.layout.nodes);
  termwise_.make_room();
}

void PreparedProgram::analyse(bool has_same_matrix) {
  scaler_.arrange(settings_.feasibility_tolerance, has_same_matrix);
  is_equilibrated_ = false;
  equilibrate();
  if (analysis_ && analysis_->layout == form_.layout &&
      same_pattern(analysis_->pattern, form_.lower)) {
    return;
  }
  analysis_ = std::make_unique<Analysis>(form_, settings_.form);
}

/// A loose bound keeps the tolerance that it had before it was shrunk.
void PreparedProgram::judge_in_these_units() {
  assessor_.take_units_from(form_);
  scaler_.shrink_loose_bounds();
}

void PreparedProgram::equilibrate() {
  if (is_equilibrated_) return;
  scaler_.equilibrate();
  judge_in_these_units();
  first_cones_ = form_.rotated_cones;
  is_equilibrated_ = true;
}

void PreparedProgram::fit_all_numbers() {
  is_equilibrated_ = false;
  scaler_.fit_all_numbers();
  scaler_.shrink_loose_bounds();
}

void PreparedProgram::leave_unscaled() {
  is_equilibrated_ = false;
  scaler_.leave_unscaled();
}

bool PreparedProgram::fit_point(const UserPoint& point) {
  const auto is_uneven = [&](const RotatedCone& cone) {
    return ratio_between(stretch_at(point, cone, form_.layout), cone.stretch) >= kUneven;
  };
  if (std::ranges::none_of(form_.rotated_cones, is_uneven)) return false;
  if (!scaler_.fit_point(point, kUneven)) return false;
  is_equilibrated_ = false;
  judge_in_these_units();
  return true;
}

// The zeros stay in P, so that the analysis still serves.
void PreparedProgram::use_objective(bool used) {
  if (used == has_objective_) return;
  if (!used) {
    other_c_.assign(data_.c.size(), 0);
    other_p_.assign(data_.p.values.size(), 0);
  }
  std::swap(data_.c, other_c_);
  std::swap(data_.p.values, other_p_);
  std::swap(data_.constant, other_constant_);
  has_objective_ = used;
  scaler_.forget_p();
  is_equilibrated_ = false;
}

bool PreparedProgram::start_near(const ConeSolution& solution, Workers& workers) {
  if (solution.x.size() != data_.variables() || solution.z.size() != data_.rows()) return false;
  start_z_.assign(solution.z.begin(), solution.z.end());
  disguises_.remove_from(start_z_);
  find_nodes(form_, {solution.x.data(), data_.c.size()}, start_z_, start_);
  return embedding().start_near(start_, workers);
}

/// For a point that is nearly a proof. If rounding has stopped its progress, and clearing its
/// fading entries makes it all but exact, it is replaced. If it may owe its small residual to a
/// large square, it is marked as doubtful.
void PreparedProgram::examine_proof(bool is_ray, bool has_slowed, UserPoint& point,
                                    Assessment& assessment) {
  double& residual = is_ray ? assessment.as_ray : assessment.as_infeasibility;
  if (has_slowed && termwise_.holds(point, is_ray, kExactShare)) {
    point = termwise_.cleared();
    assessment = assess(point);
    assessment.is_near_proof = true;
    residual = std::min(residual, kExactShare);
    return;
  }
  const auto is_even = [&](const RotatedCone& cone) {
    return cone.stretch == 1 && ratio_between(stretch_at(point, cone, form_.layout), 1) < kUneven;
  };
  assessment.is_doubtful = !std::ranges::all_of(form_.rotated_cones, is_even) &&
                           !termwise_.holds(point, is_ray, std::max(residual, kTightestShare));
}

/// A dropped row has no terms that matter, so its slack is its bound. A ray has no bounds.
void PreparedProgram::restore_rows(bool is_ray, UserPoint& point) const {
  int i = 0;
  for (const auto [kind, size] : data_.cones) {
    for (Index k = 0; k < size; ++k, ++i) {
      if (form_.node_of_row[i] != StandardForm::kDropped || kind == ConeKind::zero) continue;
      if (!is_ray || std::isinf(data_.b[i])) point.s[i] = std::max(data_.b[i], 0.0) * point.tau;
    }
  }
  disguises_.restore(point);
}

bool PreparedProgram::has_outgrown_units() {
  return std::ranges::any_of(form_.rotated_cones, [&](const RotatedCone& cone) {
    const auto outgrown = [&](std::span<const double> vector) {
      const double sum = vector[cone.first];
      const double smaller = sum - std::abs(vector[cone.first + 1]);
      return sum > kOutgrown * std::max(embedding().tau(), smaller);
    };
    return outgrown(embedding().y()) || outgrown(embedding().t());
  });
}

bool PreparedProgram::is_at_horizon() const {
  return !std::ranges::equal(form_.rotated_cones, first_cones_, [](const auto& a, const auto& b) {
    return ratio_between(a.stretch, b.stretch) <= kHorizon;
  });
}

}  // namespace sonclust::detail::general
