#include "solver/general/prepared_program.hpp"

#include <algorithm>
#include <cmath>

#include "solver/general/convexity.hpp"
#include "solver/general/embedding.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kStretchedAttempts = 2;
constexpr double kLargeStretch = 8;

ProgramData if_convex(ProgramData data) {
  require_positive_semidefinite(data.p);
  return data;
}

StandardForm equilibrated_form(const ProgramData& data, Balance balance,
                               const UserPoint* guide = nullptr) {
  StandardForm form = make_standard_form(data, guide);
  equilibrate(form, balance);
  return form;
}

bool has_large_stretch(const StandardForm& form) {
  return std::any_of(form.rotated_cones.begin(), form.rotated_cones.end(), [](RotatedCone cone) {
    return std::max(cone.stretch, 1 / cone.stretch) >= kLargeStretch;
  });
}

}  // namespace

PreparedProgram::PreparedProgram(ProgramData data, NewtonForm newton_form,
                                 const PreparedProgram* earlier)
    : data_(if_convex(std::move(data))),
      form_(equilibrated_form(data_, Balance::matrix)),
      assess_(data_, form_) {
  shrink_loose_bounds(form_);
  const bool same_structure = earlier != nullptr && earlier->form_.layout == form_.layout &&
                              same_pattern(earlier->form_.lower, form_.lower);
  system_ = same_structure ? earlier->system_ : std::make_shared<NewtonSystem>(form_, newton_form);
}

UserPoint PreparedProgram::attempt(const StandardForm& form, StepRule rule,
                                   StoppingRule& stopping) {
  system_->load(form);
  Embedding embedding(form, *system_);
  Recovery recover(form);
  UserPoint point;
  stopping.end_attempt(follow_path(embedding, rule, [&](const Iteration& iteration) {
    recover(embedding.y(), embedding.t(), point);
    point.tau = embedding.tau();
    return stopping.observe(iteration, point, assess_(point));
  }));
  return point;
}

/// A dropped row has no terms that matter, so its slack is its bound. A ray has no bounds.
void PreparedProgram::fill_dropped_slacks(Outcome& outcome) const {
  const bool is_ray = outcome.status == ConeStatus::dual_infeasible ||
                      outcome.status == ConeStatus::dual_infeasible_inaccurate;
  for (int i = 0; i < data_.rows(); ++i) {
    if (form_.node_of_row[i] != StandardForm::kDropped) continue;
    if (!is_ray || std::isinf(data_.b[i])) outcome.point.s[i] = data_.b[i] * outcome.point.tau;
  }
}

// When the method fails, the scaling is the likeliest cause, so each further attempt has another.
Outcome PreparedProgram::solve(const ConeSettings& settings, Clock::time_point start) {
  StoppingRule stopping(settings, start);
  UserPoint last = attempt(form_, settings.step_rule, stopping);
  for (int k = 0; k < kStretchedAttempts && !stopping.finished(); ++k) {
    const StandardForm stretched = equilibrated_form(data_, Balance::matrix, &last);
    if (!has_large_stretch(stretched)) break;
    last = attempt(stretched, settings.step_rule, stopping);
  }
  for (const Balance balance : {Balance::matrix_and_offsets, Balance::none}) {
    if (!stopping.finished())
      attempt(equilibrated_form(data_, balance), settings.step_rule, stopping);
  }
  Outcome outcome = stopping.conclude();
  fill_dropped_slacks(outcome);
  return outcome;
}

}  // namespace sonclust::detail::general
