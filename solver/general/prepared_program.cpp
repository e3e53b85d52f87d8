#include "solver/general/prepared_program.hpp"

#include <cmath>

#include "solver/general/convexity.hpp"
#include "solver/general/embedding.hpp"

namespace sonclust::detail::general {
namespace {

ProgramData if_convex(ProgramData data) {
  require_positive_semidefinite(data.p);
  return data;
}

StandardForm equilibrated_form(const ProgramData& data, Balance balance) {
  StandardForm form = make_standard_form(data);
  equilibrate(form, balance);
  return form;
}

}  // namespace

PreparedProgram::PreparedProgram(ProgramData data, NewtonForm newton_form,
                                 const PreparedProgram* earlier)
    : data_(if_convex(std::move(data))),
      form_(equilibrated_form(data_, Balance::matrix)),
      judge_(data_, form_) {
  shrink_loose_bounds(form_);
  const bool same_structure = earlier != nullptr && earlier->form_.layout == form_.layout &&
                              same_pattern(earlier->form_.lower, form_.lower);
  system_ = same_structure ? earlier->system_ : std::make_shared<NewtonSystem>(form_, newton_form);
}

void PreparedProgram::attempt(const StandardForm& form, NewtonSystem& system, StepRule rule,
                              Referee& referee) {
  system.load(form);
  Embedding embedding(form, system);
  Recovery recover(form);
  UserPoint point;
  referee.end_attempt(follow_path(embedding, rule, [&](const Iteration& iteration) {
    recover(embedding.y(), embedding.t(), point);
    point.tau = embedding.tau();
    return referee.observe(iteration, point, judge_(point));
  }));
}

Outcome PreparedProgram::solve(const ConeSettings& settings, Clock::time_point start) {
  Referee referee(settings, start);
  attempt(form_, *system_, settings.step_rule, referee);
  // When the method fails, the scaling is the likeliest cause.
  for (const Balance balance : {Balance::matrix_and_offsets, Balance::none}) {
    if (referee.finished()) break;
    attempt(equilibrated_form(data_, balance), *system_, settings.step_rule, referee);
  }
  Outcome outcome = referee.conclude();
  // A dropped row has no terms or an infinite bound, so its slack is its bound; in a ray, 0 or
  // that.
  const bool is_ray = outcome.status == ConeStatus::dual_infeasible ||
                      outcome.status == ConeStatus::dual_infeasible_inaccurate;
  for (int i = 0; i < data_.rows(); ++i) {
    if (form_.node_of_row[i] != StandardForm::kDropped) continue;
    if (!is_ray || std::isinf(data_.b[i])) outcome.point.s[i] = data_.b[i] * outcome.point.tau;
  }
  return outcome;
}

}  // namespace sonclust::detail::general
