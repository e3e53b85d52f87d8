#pragma once

#include <chrono>
#include <optional>

#include <sonclust/cone_settings.hpp>
#include <sonclust/framework.hpp>

#include "solver/general/findings.hpp"

namespace sonclust::detail::general {

using Clock = std::chrono::steady_clock;

/// Counts and reports the iterates of a solve, and says when an attempt is to end: at an answer, at
/// a limit, or for want of progress.
class StoppingRule {
 public:
  StoppingRule(const ConeSettings& settings, Clock::time_point start)
      : settings_(settings), start_(start) {}

  void begin(ConeAttempt attempt);
  /// Counts an iterate, and shows its record to the log and the callback. False at a limit.
  bool report(const Iteration& iteration, ConeIteration record);
  /// False at an answer, or if the last iterates have come no nearer to one.
  bool wants_more(const Assessment& assessment, double mu);
  /// Gives the attempts to come the whole limit on iterations. False if another has been reached.
  bool start_afresh();

  /// The limit that has been reached, if any.
  std::optional<ConeStatus> limit() const { return limit_; }
  int attempts() const { return attempts_; }
  /// The move to the next attempt's starting point counts as one.
  int iterations() const { return iterates_ - 1; }
  int factorizations() const { return earlier_factorizations_ + latest_factorizations_; }
  double seconds() const;

 private:
  std::optional<ConeStatus> limit_at(const ConeIteration& record) const;
  bool is_making_progress(const Errors& errors, double mu);

  const ConeSettings& settings_;
  Clock::time_point start_;
  std::optional<ConeStatus> limit_;
  int attempts_ = 0;
  int iterates_ = 0;
  int uncharged_ = 0;
  int earlier_factorizations_ = 0;
  int latest_factorizations_ = 0;
  Errors errors_at_last_gain_{};
  double mu_at_last_gain_ = 0;
  int idle_iterations_ = 0;
};

}  // namespace sonclust::detail::general
