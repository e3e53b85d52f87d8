#pragma once

#include <memory>
#include <vector>

#include <sonclust/cone_solver.hpp>

#include "solver/general/assessor.hpp"
#include "solver/general/convexity.hpp"
#include "solver/general/disguises.hpp"
#include "solver/general/embedding.hpp"
#include "solver/general/equilibration.hpp"
#include "solver/general/termwise_proof.hpp"

namespace sonclust::detail::general {

/// A convex program, its standard form in some choice of units, and the embedding of that form.
/// The parts refer to each other, so it stays where it is.
class PreparedProgram {
 public:
  explicit PreparedProgram(const ConeSettings& settings) : settings_(settings) {}
  PreparedProgram(const PreparedProgram&) = delete;
  PreparedProgram& operator=(const PreparedProgram&) = delete;

  /// Takes a program, and keeps the analysis of the last one if the structure is the same. After an
  /// exception nothing has changed.
  void load(const ConeProgram& program);

  // Each of these chooses the units of the next attempt. See Scaler.
  void equilibrate();
  bool fit_point(const UserPoint& point);
  // These two are guesses, so iterates are still judged in the units before.
  void fit_all_numbers();
  void leave_unscaled();

  /// Sets the objective to 0, or puts it back. Units must then be chosen again.
  void use_objective(bool used);
  bool has_objective() const { return has_objective_; }

  const ProgramData& data() const { return data_; }
  Embedding& embedding() { return analysis_->embedding; }
  /// Starts the embedding near the x and z of a solution. False if they do not fit the program.
  bool start_near(const ConeSolution& solution, Workers& workers);
  /// The embedding's iterate, in the user's units.
  void recover(UserPoint& point) { recovery_(embedding().y(), embedding().t(), point); }
  Assessment assess(const UserPoint& point) { return assessor_(point); }
  void examine_proof(bool is_ray, bool has_slowed, UserPoint& point, Assessment& assessment);
  /// Takes a point to the rows as the user wrote them, with those that were dropped.
  void restore_rows(bool is_ray, UserPoint& point) const;

  /// Whether one head of some rotated cone has left both its unit and the other head far behind.
  bool has_outgrown_units();
  /// Whether the stretches have grown so far that no solution is looked for beyond them.
  bool is_at_horizon() const;

 private:
  struct Analysis {
    Analysis(const StandardForm& form, NewtonForm newton_form);

    Layout layout;
    SparseColumns pattern;
    Embedding embedding;
  };

  void analyse(bool has_same_matrix);
  void make_room_for_updates();
  void judge_in_these_units();

  const ConeSettings& settings_;
  ProgramData data_;
  Disguises disguises_;
  ProgramData spare_data_;  // The next program, until it has been accepted.
  Disguises spare_disguises_;
  ProgramChecker checker_;
  ConvexityTest convexity_;
  std::vector<double> other_c_;  // Zeros, or else the objective while it is set aside.
  std::vector<double> other_p_;
  double other_constant_ = 0;
  bool has_objective_ = true;

  StandardForm form_;
  bool is_equilibrated_ = false;
  std::vector<RotatedCone> first_cones_;  // With the stretches of equilibration.
  Scaler scaler_{data_, form_};
  std::vector<double> start_z_;
  std::vector<double> start_;
  Recovery recovery_{form_};
  Assessor assessor_{data_};
  TermwiseProof termwise_{data_};
  std::unique_ptr<Analysis> analysis_;
};

}  // namespace sonclust::detail::general
