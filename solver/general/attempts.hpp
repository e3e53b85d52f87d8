#pragma once

#include <optional>

#include <sonclust/cone_solver.hpp>

#include "solver/general/findings.hpp"
#include "solver/general/prepared_program.hpp"
#include "solver/general/stopping_rule.hpp"

namespace sonclust::detail::general {

/// Solves a prepared program by one attempt after another, from the list in attempts.cpp. Each
/// follows the central path in some choice of units.
class Attempts {
 public:
  Attempts(PreparedProgram& program, const ConeSettings& settings)
      : program_(program), settings_(settings), findings_(settings) {}

  /// The clock of the time limit began at `began`.
  void solve(Clock::time_point began, ConeStart start, ConeSolution& solution);

 private:
  /// Whether an attempt is called for now. If so, the program has been prepared for it, and the
  /// embedding is at its starting point.
  bool prepare(ConeAttempt attempt, const ConeSolution* earlier, Workers& workers);
  Assessment assess_iterate(bool examines_proof);
  ConeIteration with_vectors(ConeIteration record);
  bool accepts_warm_result();
  void follow(ConeAttempt attempt, StoppingRule& stopping);
  void conclude(const StoppingRule& stopping, ConeSolution& solution);

  PreparedProgram& program_;
  const ConeSettings& settings_;
  Findings findings_;
  UserPoint point_;  // The latest iterate.
  UserPoint shown_;  // The same, for the callback.
  double last_proof_residual_ = 0;
  bool may_restretch_ = false;  // From that iterate.
  LoopEnd last_end_ = LoopEnd::breakdown;
};

}  // namespace sonclust::detail::general
