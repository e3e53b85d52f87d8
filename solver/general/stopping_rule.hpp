#pragma once

#include <array>
#include <chrono>
#include <limits>
#include <optional>

#include <sonclust/cone_settings.hpp>

#include "solver/general/assessor.hpp"
#include "solver/path_following.hpp"

namespace sonclust::detail::general {

using Clock = std::chrono::steady_clock;

/// How a solve ended, and the point that bears it out.
struct Outcome {
  ConeStatus status = ConeStatus::numerical_error;
  UserPoint point;
  Assessment assessment;
  int iterations = 0;
  int factorizations = 0;
  double seconds = 0;
};

/// Watches the iterates of a solve, over all its attempts: reports them, remembers the best one for
/// each kind of answer, and says when to stop.
class StoppingRule {
 public:
  StoppingRule(const ConeSettings& settings, Clock::time_point start);

  /// Whether the current attempt should go on from this iterate.
  bool observe(const Iteration& iteration, const UserPoint& point, Assessment assessment);
  void end_attempt(LoopEnd end);

  /// Whether there is an answer or a limit has been reached, so that no further attempt is wanted.
  bool finished() const { return status_.has_value(); }
  /// The residual below which an iterate counts as a proof, if only as an inaccurate one.
  double loosest_for_proofs() const;
  /// Lets the last attempt's doubtful proof stand as an inaccurate answer, if it has one.
  void accept_doubtful_proof();

  /// True, once at most, if it is open whether the program is feasible, as it is after a ray or no
  /// answer. The attempts up to return_from_constraints() are then to be at the constraints alone.
  bool turn_to_constraints();
  void return_from_constraints();
  Outcome conclude();

 private:
  /// The best iterate for one kind of answer. Its error is in units of the tolerances.
  struct Candidate {
    double error = std::numeric_limits<double>::infinity();
    UserPoint point;
    Assessment assessment;
  };
  struct Verdict {
    ConeStatus status;
    std::size_t kind;  // Of the iterate that goes with it.
  };
  /// What was known of the whole program when the attempts turned to its constraints.
  struct SetAside {
    std::optional<ConeStatus> status;
    Candidate solution;
  };
  using Errors = std::array<double, 3>;  // As a solution, as a proof of infeasibility, as a ray.

  Errors errors_of(const Assessment& assessment, double loosest) const;
  std::optional<ConeStatus> reason_to_stop(const ConeIteration& record, const Errors& errors) const;
  bool is_making_progress(const Errors& errors, double mu);
  void remember(std::size_t kind, double error, const UserPoint& point,
                const Assessment& assessment);
  Verdict verdict() const;
  double seconds() const;

  const ConeSettings& settings_;
  Clock::time_point start_;
  std::array<Candidate, 3> best_;
  std::array<Candidate, 3> doubtful_;  // Of the last attempt.
  std::optional<SetAside> set_aside_;
  bool is_feasible_ = false;
  std::optional<ConeStatus> status_;
  LoopEnd last_end_ = LoopEnd::breakdown;
  Iteration latest_;
  int earlier_iterations_ = 0;
  int earlier_factorizations_ = 0;
  Errors errors_at_last_gain_{};
  double mu_at_last_gain_ = 0;
  int idle_iterations_ = 0;
};

}  // namespace sonclust::detail::general
