#pragma once

#include <functional>
#include <optional>

#include "sonclust/stages/corrector.hpp"
#include "sonclust/stages/polish.hpp"

namespace sonclust::detail {

/// Decides whether a polished and routed solution will do. For the model itself this is the
/// checker; a part of a larger search accepts what it is given, since the whole is checked later.
using Acceptance = std::function<bool(const Solution&)>;

/// Looks for a witness of the polished test. It may be wrong in any way: only `accepts` decides.
class PolishedSearch {
 public:
  /// The dear kind of correction is tried on an interior point only once mu has fallen to the share
  /// `persistent_below` of its first value.
  PolishedSearch(const Problem& problem, Run& run, Acceptance accepts, double persistent_below = 1);

  /// Tries the iterate, unless it is too rough, or its guess too unsettled, to be worth a polish.
  bool look(const Iterate& iterate);
  /// Tries the iterate in any case.
  bool attempt(const Iterate& iterate);
  /// Tries a guess from anywhere.
  bool attempt(Solution guess, Finish finish, CorrectionEffort effort);
  /// Tries the two answers that need no iteration, and for which the cone program has no good
  /// start: only identical neighbours fused, and every component fused whole.
  bool try_extremes();

  /// What was accepted.
  std::optional<Solution>& found() { return found_; }
  /// The last solution that was polished, whether or not its loads could be routed.
  const std::optional<Solution>& nearest() const { return nearest_; }

 private:
  /// Submits a solution that is polished and routed, sharpening it if that is refused.
  bool submit(Solution solution);

  const Problem& problem_;
  Corrector corrector_;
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
