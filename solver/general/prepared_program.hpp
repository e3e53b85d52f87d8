#pragma once

#include <memory>

#include "solver/general/disguises.hpp"
#include "solver/general/equilibration.hpp"
#include "solver/general/newton_system.hpp"
#include "solver/general/stopping_rule.hpp"
#include "solver/general/units.hpp"

namespace sonclust::detail::general {

/// A convex program that has been scaled and analysed, ready to be solved.
class PreparedProgram {
 public:
  /// Shares the analysis of `earlier`, if there is one and it has the same structure.
  PreparedProgram(ProgramData data, NewtonForm newton_form, const PreparedProgram* earlier);

  const SparseColumns& p() const { return data_.p; }
  Outcome solve(const ConeSettings& settings, Clock::time_point start);

 private:
  /// The program in one choice of units.
  struct Scaled {
    Scaled(const ProgramData& data, const Units& units);

    Stretches stretches;
    StandardForm form;
    Assessor assess;
  };

  void pursue(StepRule rule, StoppingRule& stopping);
  void try_other_scalings(StepRule rule, StoppingRule& stopping);
  void settle_feasibility(const ConeSettings& settings, StoppingRule& stopping);
  /// Follows the path of this form, judged in the units of `scaled`. Unless the attempt is
  /// final, it ends when a rotated cone outgrows them. Returns the last iterate.
  UserPoint attempt(const StandardForm& form, Scaled& scaled, bool is_final, StepRule rule,
                    StoppingRule& stopping);
  void examine_proof(Scaled& scaled, bool is_ray, bool has_slowed, UserPoint& point,
                     Assessment& assessment) const;
  void fill_dropped_slacks(Outcome& outcome) const;

  ProgramData data_;
  std::vector<Disguise> disguises_;
  std::vector<Range> rotated_cones_;
  Scaled first_;
  std::shared_ptr<NewtonSystem> system_;
};

}  // namespace sonclust::detail::general
