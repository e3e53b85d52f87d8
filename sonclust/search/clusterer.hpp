#pragma once

#include <optional>

#include "sonclust/search/driver.hpp"
#include "sonclust/search/on_line.hpp"
#include "sonclust/search/plain.hpp"

namespace sonclust::detail {

/// Clusters one model at any number of values of lambda, within one run.
class Clusterer {
 public:
  /// The model must outlive it. Throws InputError on a bad model or option.
  Clusterer(const Model& model, const ClusterOptions& options);

  /// `below` is the state of a level at a smaller lambda.
  Level solve(double lambda, std::optional<SearchState> below = {},
              Purpose purpose = Purpose::level);
  /// The same for many levels, whose proofs are dropped once they are checked.
  LevelSolver solver();
  /// Settles and proves the state at whatever lambda the coarse solver comes to.
  Level solve(SearchState& state, const CoarseSolver& solver, Purpose purpose);
  /// Looks for a proof in a given point, without running a solver.
  Level prove(double lambda, const PrimalDual& point);
  /// The result for a run that was stopped before it had any guess.
  Level give_up(double lambda);

  Run& run() { return run_; }
  const Run& run() const { return run_; }
  Problem& problem() { return scaled_.problem(); }
  const ScaledModel& scaled() const { return scaled_; }
  /// The model as a line, if it is one and the options let every search use the exact method.
  const Line* line() const { return line_ && allows_contraction(run_.options) ? &*line_ : nullptr; }

 private:
  Outcome search(SearchState& state, const CoarseSolver& solver, Purpose purpose);
  Outcome search_plainly(std::optional<SearchState>& state);
  Outcome search_exactly(std::optional<SearchState>& state, Purpose purpose);
  Outcome unproved(Clusters clusters) const;
  Level measure(Outcome outcome, const Ledger& before);

  Run run_;
  ScaledModel scaled_;
  Prover prover_;
  std::optional<Line> line_;
};

}  // namespace sonclust::detail
