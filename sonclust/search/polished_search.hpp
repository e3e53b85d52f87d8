#pragma once

#include <functional>
#include <optional>

#include "sonclust/search/polish.hpp"
#include "sonclust/search/routing.hpp"

namespace sonclust::detail {

/// Decides whether a polished and routed solution will do. For the model itself this is the
/// checker; a part of a larger search accepts what it is given, since the whole is checked later.
using Judge = std::function<bool(const Solution&)>;

/// Looks for a witness of the polished test. It may be wrong in any way: only the judge decides.
class PolishedSearch {
 public:
  PolishedSearch(const Problem& problem, Router& router, Run& run, Judge judge);

  /// Tries the iterate, unless it is too rough, or its guess too unsettled, to be worth a polish.
  bool look(const Iterate& iterate);
  /// Tries the iterate in any case.
  bool attempt(const Iterate& iterate);
  /// Tries a guess from anywhere.
  bool attempt(Solution guess, Finish finish, RoutingEffort effort);
  /// Tries the two answers that need no iteration, and for which the cone program has no good
  /// start: only identical neighbours fused, and every component fused whole.
  bool try_extremes();
  /// Submits a solution that is polished and routed, sharpening it if that is refused.
  bool submit(Solution solution);

  Router& router() { return router_; }
  /// What the judge accepted.
  std::optional<Solution>& found() { return found_; }
  /// The last solution that was polished, whether or not its loads could be routed.
  const std::optional<Solution>& nearest() const { return nearest_; }

 private:
  const Problem& problem_;
  Router& router_;
  Run& run_;
  Judge judge_;
  std::optional<Solution> found_;
  std::optional<Solution> nearest_;
  Partition nearest_guess_;  // The guess that was polished into nearest_.
  double first_mu_ = 0;
  int last_count_ = 0;
  int next_attempt_ = 0;
};

}  // namespace sonclust::detail
