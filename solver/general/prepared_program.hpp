#pragma once

#include <memory>

#include "solver/general/equilibration.hpp"
#include "solver/general/newton_system.hpp"
#include "solver/general/stopping_rule.hpp"

namespace sonclust::detail::general {

/// A program that has been scaled and analysed, ready to be solved.
class PreparedProgram {
 public:
  /// Shares the analysis of `earlier`, if there is one and it has the same structure.
  PreparedProgram(ProgramData data, NewtonForm newton_form, const PreparedProgram* earlier);

  Outcome solve(const ConeSettings& settings, Clock::time_point start);

 private:
  /// Returns the last iterate.
  UserPoint attempt(const StandardForm& form, StepRule rule, StoppingRule& stopping);
  void fill_dropped_slacks(Outcome& outcome) const;

  ProgramData data_;
  StandardForm form_;
  Assessor assess_;
  std::shared_ptr<NewtonSystem> system_;
};

}  // namespace sonclust::detail::general
