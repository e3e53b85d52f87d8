#pragma once

#include <memory>
#include <vector>

#include "sonclust/methods/iterate.hpp"
#include "sonclust/stages/cluster_network.hpp"

namespace sonclust::detail {

/// Routes the loads inside the candidate clusters of one graph. It remembers each candidate's
/// factor, so one that has not changed since the last call, even at another lambda, is cheap.
class Corrector {
 public:
  /// The problem must outlive it.
  Corrector(const Problem& problem, Run& run) : problem_(problem), run_(run) {}

  /// Adjusts the multipliers inside each candidate so that they carry its points' loads, which are
  /// set by x and by the multipliers between candidates, and stay strictly inside the unit ball.
  /// Returns the candidates for which that failed; their multipliers show where they are tight.
  std::vector<int> correct(Solution& solution, CorrectionEffort effort);

 private:
  std::vector<double> loads_of(const Solution& solution, std::vector<int>& inner_keys) const;

  const Problem& problem_;
  Run& run_;
  std::vector<std::unique_ptr<ClusterNetwork>> networks_;  // By their first node.
};

}  // namespace sonclust::detail
