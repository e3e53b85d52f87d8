#pragma once

#include <optional>

#include "sonclust/search/driver.hpp"
#include "sonclust/search/level.hpp"
#include "sonclust/search/prove.hpp"

namespace sonclust::detail {

/// Clusters one model at any number of values of lambda, within one run.
class Clusterer {
 public:
  /// The model must outlive it. Throws InputError on a bad model or option.
  Clusterer(const Model& model, const ClusterOptions& options);

  /// `below` is the state of a level at a smaller lambda.
  Level solve(double lambda, std::optional<SearchState> below = {}, Flows flows = Flows::keep);
  /// The same for many levels, whose proofs are dropped once they are checked.
  LevelSolver solver();
  /// Settles and proves the state at whatever lambda the coarse solver comes to.
  Clustering solve(SearchState& state, const CoarseSolver& solver, Flows flows);
  /// Looks for a proof in a given point, without running a solver.
  Clustering prove(double lambda, const PrimalDual& point);
  /// The result for a run that was stopped before it had any guess.
  Clustering give_up(double lambda);

  Run& run() { return run_; }
  Problem& problem() { return scaled_.problem(); }
  const ScaledModel& scaled() const { return scaled_; }

 private:
  Outcome search(SearchState& state, const CoarseSolver& solver, Flows flows);
  Outcome search_plainly(std::optional<SearchState>& state);
  Outcome unproved(Clusters clusters) const;
  Clustering describe(Outcome outcome, const Ledger& before);

  Run run_;
  ScaledModel scaled_;
  Prover prover_;
};

}  // namespace sonclust::detail
