#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "sonclust/line/line.hpp"
#include "sonclust/search/driver.hpp"
#include "sonclust/search/prove.hpp"

namespace sonclust::detail {

/// The task of finding and proving the clusters at one lambda, as each route receives it.
struct Job {
  Problem& problem;
  Prover& prover;
  Run& run;
  const Line* line;  ///< The model in exact arithmetic, if only one feature varies.
  Purpose purpose;
  /// What to start from, if anything. A route that succeeds leaves here what the next lambda may
  /// start from.
  std::optional<SearchState>& state;
  /// If set, the state is ready as it is, and this solves its contracted problem at a lambda of its
  /// own choice. Otherwise the state is of a smaller lambda than the problem's.
  CoarseSolver solve_contracted = {};
  /// The approximate solutions that failed routes have left, from which a part may yet be proved.
  std::vector<Solution> guesses = {};
};

/// What came of one route. If the end is `done`, the proof is of every cluster.
struct Outcome {
  End end = End::limit;
  Clusters clusters = {};
  Proof proof = {};
  /// Two rows whose cluster holds by less than the rounding of the input, if exact cuts saw any.
  std::optional<std::pair<int, int>> fragile = {};
  /// Whether exact cuts saw a cut that is exactly full, which floating point could not prove.
  bool has_tie = false;
};

}  // namespace sonclust::detail
