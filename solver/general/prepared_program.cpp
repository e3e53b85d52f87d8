#include "solver/general/prepared_program.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solver/general/embedding.hpp"
#include "solver/general/termwise_proof.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kMostRestretches = 12;
// Exponents of 2 in a stretch: one that is worth a new attempt, and one past which no solution is
// looked for. The square is then 1e48 times what the data suggest.
constexpr int kUneven = 3;
constexpr int kHorizon = 80;
constexpr double kOutgrown = 1e7;
// Shares of its terms that an equation of a proof may miss by: to be exact, and to be beyond doubt.
constexpr double kExactShare = 1e-10;
constexpr double kTightestShare = 1e-8;

StandardForm equilibrated_form(const ProgramData& data, const Stretches& stretches,
                               Balance balance) {
  StandardForm form = make_standard_form(data, stretches);
  equilibrate(form, balance);
  return form;
}

StandardForm form_in(const Units& units, const ProgramData& data) {
  if (!units.are_fitted()) return equilibrated_form(data, units.stretches, Balance::matrix);
  StandardForm form = make_standard_form(data, units.stretches);
  apply(units, form);
  equilibrate(form, Balance::offsets);
  return form;
}

/// Whether one head of some rotated cone has left both its unit and the other head far behind.
bool has_outgrown(const StandardForm& form, const Embedding& point) {
  return std::any_of(form.rotated_cones.begin(), form.rotated_cones.end(), [&](RotatedCone cone) {
    const auto outgrown = [&](std::span<const double> vector) {
      const double sum = vector[cone.first];
      const double smaller = sum - std::abs(vector[cone.first + 1]);
      return sum > kOutgrown * std::max(point.tau(), smaller);
    };
    return outgrown(point.y()) || outgrown(point.t());
  });
}

/// The zeros stay in P, so that the analysis can be shared.
ProgramData without_objective(ProgramData data) {
  std::fill(data.c.begin(), data.c.end(), 0);
  std::fill(data.p.values.begin(), data.p.values.end(), 0);
  data.constant = 0;
  return data;
}

}  // namespace

PreparedProgram::Scaled::Scaled(const ProgramData& data, const Units& units)
    : stretches(units.stretches), form(form_in(units, data)), assess(data, form) {
  shrink_loose_bounds(form);
}

PreparedProgram::PreparedProgram(ProgramData data, NewtonForm newton_form,
                                 const PreparedProgram* earlier)
    : data_(std::move(data)),
      disguises_(remove_disguises(data_)),
      rotated_cones_(rotated_cones_of(data_)),
      first_(data_, units_from_data(data_, rotated_cones_)) {
  const StandardForm& form = first_.form;
  const bool same_structure = earlier != nullptr && earlier->first_.form.layout == form.layout &&
                              same_pattern(earlier->first_.form.lower, form.lower);
  system_ = same_structure ? earlier->system_ : std::make_shared<NewtonSystem>(form, newton_form);
}

/// For a point that is nearly a proof. If rounding has stopped its progress, and clearing its
/// fading entries makes it all but exact, it is replaced. If it may owe its small residual to a
/// large square, it is marked as doubtful.
void PreparedProgram::examine_proof(Scaled& scaled, bool is_ray, bool has_slowed, UserPoint& point,
                                    Assessment& assessment) const {
  const auto holds = is_ray ? is_ray_termwise : proves_infeasibility_termwise;
  double& residual = is_ray ? assessment.as_ray : assessment.as_infeasibility;
  if (UserPoint cleared; has_slowed && holds(data_, cleared = point, kExactShare)) {
    point = std::move(cleared);
    assessment = scaled.assess(point);
    residual = std::min(residual, kExactShare);
    return;
  }
  const Stretches none(rotated_cones_.size());
  const bool is_even = distance(stretches_at(point, rotated_cones_), none) < kUneven;
  if (is_even && scaled.stretches == none) return;
  UserPoint cleared = point;
  assessment.is_doubtful = !holds(data_, cleared, std::max(residual, kTightestShare));
}

UserPoint PreparedProgram::attempt(const StandardForm& form, Scaled& scaled, bool is_final,
                                   StepRule rule, StoppingRule& stopping) {
  system_->load(form);
  Embedding embedding(form, *system_);
  Recovery recover(form);
  UserPoint point;
  double last_residual = std::numeric_limits<double>::infinity();
  stopping.end_attempt(follow_path(embedding, rule, [&](const Iteration& iteration) {
    recover(embedding.y(), embedding.t(), point);
    point.tau = embedding.tau();
    Assessment assessment = scaled.assess(point);
    const bool is_ray = assessment.as_infeasibility > stopping.loosest_for_proofs();
    const double residual = is_ray ? assessment.as_ray : assessment.as_infeasibility;
    const bool is_near_proof = residual <= stopping.loosest_for_proofs();
    const bool has_slowed = 2 * residual > std::exchange(last_residual, residual);
    if (is_near_proof) examine_proof(scaled, is_ray, has_slowed, point, assessment);
    if (!stopping.observe(iteration, point, assessment)) return false;
    return is_final || (is_near_proof && !assessment.is_doubtful) || !has_outgrown(form, embedding);
  }));
  return point;
}

/// A dropped row has no terms that matter, so its slack is its bound. A ray has no bounds.
void PreparedProgram::fill_dropped_slacks(Outcome& outcome) const {
  const bool is_ray = outcome.status == ConeStatus::dual_infeasible ||
                      outcome.status == ConeStatus::dual_infeasible_inaccurate;
  for (int i = 0; i < data_.rows(); ++i) {
    if (first_.form.node_of_row[i] != StandardForm::kDropped) continue;
    if (!is_ray || std::isinf(data_.b[i])) outcome.point.s[i] = data_.b[i] * outcome.point.tau;
  }
}

// An iterate with uneven rotated cones shows better units than those that it was found in.
void PreparedProgram::pursue(StepRule rule, StoppingRule& stopping) {
  UserPoint last = attempt(first_.form, first_, false, rule, stopping);
  Stretches tried = first_.stretches;
  for (int k = 0; k < kMostRestretches && !stopping.finished(); ++k) {
    if (distance(stretches_at(last, rotated_cones_), tried) < kUneven) break;
    Scaled scaled(data_, units_from_point(data_, rotated_cones_, last));
    if (distance(scaled.stretches, tried) < kUneven) break;
    tried = scaled.stretches;
    const bool at_horizon = distance(tried, first_.stretches) > kHorizon;
    last = attempt(scaled.form, scaled, at_horizon, rule, stopping);
    if (at_horizon && !stopping.finished()) stopping.accept_doubtful_proof();
  }
}

// When the method fails, the scaling is the likeliest cause.
void PreparedProgram::try_other_scalings(StepRule rule, StoppingRule& stopping) {
  for (const Balance balance : {Balance::matrix_and_offsets, Balance::none}) {
    if (stopping.finished()) return;
    attempt(equilibrated_form(data_, first_.stretches, balance), first_, true, rule, stopping);
  }
}

// A ray says nothing of feasibility, and an objective can hide a slight infeasibility.
void PreparedProgram::settle_feasibility(const ConeSettings& settings, StoppingRule& stopping) {
  if (!stopping.turn_to_constraints()) return;
  PreparedProgram constraints(without_objective(data_), settings.form, this);
  constraints.pursue(settings.step_rule, stopping);
  constraints.try_other_scalings(settings.step_rule, stopping);
  stopping.return_from_constraints();
}

Outcome PreparedProgram::solve(const ConeSettings& settings, Clock::time_point start) {
  StoppingRule stopping(settings, start);
  pursue(settings.step_rule, stopping);
  settle_feasibility(settings, stopping);
  try_other_scalings(settings.step_rule, stopping);
  settle_feasibility(settings, stopping);
  Outcome outcome = stopping.conclude();
  fill_dropped_slacks(outcome);
  restore_disguises(disguises_, outcome.point);
  return outcome;
}

}  // namespace sonclust::detail::general
