#pragma once

#include <optional>
#include <span>

#include "sonclust/search/level.hpp"
#include "sonclust/search/routes.hpp"

namespace sonclust::detail {

/// Finds and proves the clusters of one model, at any number of values of lambda, within one run.
class Clusterer {
 public:
  /// The model must outlive it. Throws InputError on a bad model or option.
  Clusterer(const Model& model, const ClusterOptions& options);

  /// `below` is the state of a level at a smaller lambda.
  Level solve(double lambda, std::optional<SearchState> below = {},
              Purpose purpose = Purpose::level);
  /// The same, with a witness that can be a station. On a line only that of exact cuts can.
  Level solve_for_range(double lambda, std::optional<SearchState> below);
  /// The same as solve() for many levels, whose proofs are dropped once they are checked.
  LevelSolver solver();
  /// The same at whatever lambda the coarse solver chooses. The state, which is not empty, stays
  /// with the caller.
  Level solve(std::optional<SearchState>& state, CoarseSolver solver, Purpose purpose);
  /// Looks for a proof near a given point, without running a solver.
  Level prove(double lambda, const PrimalDual& point);
  /// The level of a run that was stopped before it had any guess.
  Level give_up(double lambda, std::optional<Partition> guess = {});

  Run& run() { return run_; }
  const Run& run() const { return run_; }
  Problem& problem() { return scaled_.problem(); }
  const ScaledModel& scaled() const { return scaled_; }
  /// The model as a line, if it is one and the options let minimum cuts take the solver's place.
  const Line* line() const { return line_ && allows_cuts(run_.options) ? &*line_ : nullptr; }

 private:
  Job begin(std::optional<double> lambda, std::optional<SearchState>& state, Purpose purpose);
  Level try_in_turn(std::span<const Route> routes, Job& job);
  /// A guess at the clusters, with nothing claimed.
  Outcome unproved(Partition partition);
  Outcome unproved(Clusters clusters);
  Level level_of(Outcome outcome);

  Run run_;
  ScaledModel scaled_;
  Prover prover_;
  std::optional<Line> line_;
};

}  // namespace sonclust::detail
