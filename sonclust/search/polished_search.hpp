#pragma once

#include <functional>
#include <optional>

#include "sonclust/stages/network.hpp"
#include "sonclust/stages/polish.hpp"

// The search for a witness of the *polished* test: centroids that are constant on each proposed
// cluster, and multipliers that satisfy the optimality conditions with them. From a guess at the
// partition, stages/polish.hpp finds the centroids and stages/route.hpp the multipliers.
namespace sonclust::detail {

/// Decides whether a polished and routed solution will do. For the model itself this is the
/// checker. A subproblem accepts any, since the whole is checked later.
using Acceptance = std::function<bool(const Solution&)>;

/// Polishes and routes guesses until one is accepted; each attempt returns whether it was. The
/// search may be wrong in any way, because only `accepts` decides.
class PolishedSearch {
 public:
  /// An iterate of the interior-point method is routed with the persistent effort once mu has
  /// fallen to the share `persistent_below` of its first value. Before that, another iteration is
  /// cheaper.
  PolishedSearch(const Problem& problem, Run& run, Acceptance accepts, double persistent_below = 1);

  /// Tries the iterate, unless mu is still large or the number of clusters is still changing fast.
  bool look(const Iterate& iterate);
  /// Tries the iterate in any case.
  bool attempt(const Iterate& iterate);
  /// Tries any point with a partition. Its x and delta serve as the start.
  bool attempt(Solution guess, Finish finish, RoutingEffort effort);
  /// Tries the two partitions that need no iteration, and for which the cone program has no good
  /// start: only identical neighbours fused, and every component fused whole.
  bool try_extremes();

  /// The solution that was accepted, if there is one.
  std::optional<Solution>& found() { return found_; }
  /// The last solution that was polished, whether or not it could then be routed.
  const std::optional<Solution>& nearest() const { return nearest_; }

 private:
  /// Offers a polished and routed solution for acceptance, and a more precise one if it is refused.
  bool submit(Solution solution);

  const Problem& problem_;
  Run& run_;
  Acceptance accepts_;
  double persistent_below_;
  std::optional<Solution> found_;
  std::optional<Solution> nearest_;
  Partition nearest_guess_;  // The guess that was polished into nearest_.
  double first_mu_ = 0;
  int last_count_ = 0;
  int next_attempt_ = 0;
};

}  // namespace sonclust::detail
