#pragma once

#include <optional>

#include "sonclust/graph/rotation.hpp"
#include "sonclust/search/level.hpp"

namespace sonclust::detail {

/// Solves a contracted problem at any lambda, by the same search as the model but with no proof.
/// Nothing that it does touches the rows.
class Prober {
 public:
  /// A `known` solution is taken for the one at the problem's own lambda, once it is routed.
  Prober(const Problem& contracted, std::optional<Solution> known, Run& run);
  Prober(const Prober&) = delete;
  Prober& operator=(const Prober&) = delete;

  const Problem& problem() const { return problem_; }
  /// Its levels have a lambda, a count, labels for the pieces and a state, and must not outlive it.
  LevelSolver solver();
  /// The solution behind one of its levels, for the contracted problem, which is at that lambda.
  Solution solution(Level& level, const Problem& contracted);

 private:
  Level probe(double lambda, std::optional<SearchState> below);

  Run& run_;
  std::optional<Rotation> rotation_;
  Problem problem_;
  std::optional<SearchState> known_;
};

}  // namespace sonclust::detail
