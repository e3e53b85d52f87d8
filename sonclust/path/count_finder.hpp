#pragma once

#include <functional>
#include <optional>

#include "sonclust/path/large_clusters.hpp"
#include "sonclust/path/prober.hpp"
#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// Proves levels near a wanted count. The count is scanned on the contracted problem, and only the
/// levels chosen there are routed and checked on the rows. Where the options forbid contraction,
/// the scan is of the model itself.
class CountFinder {
 public:
  /// Chooses a sample of a scan in which the count has been located.
  using Choice = std::function<Level&(CountScan&)>;

  /// Only clusters of at least `min_size` rows count.
  CountFinder(Clusterer& clusterer, int wanted, int min_size = 1)
      : clusterer_(clusterer), wanted_(wanted), sizing_{min_size} {}

  /// The choice is made again whenever a split has changed the contracted problem.
  Level prove(const Choice& choose, Purpose purpose);
  /// Whether the count is still skipped, now that the last level may have split some pieces.
  bool is_still_skipped();
  /// The values of lambda around this one between which the scan finds the same count, if there is
  /// a scan.
  std::optional<std::pair<double, double>> extent(double lambda);
  /// The state behind the last result. The finder is of no more use afterwards.
  std::optional<SearchState> take_state() {
    return clusterer_.line() != nullptr ? std::nullopt : std::move(state_);
  }
  /// Whether the iteration limit has left some lambda unsolved.
  bool was_limited() const { return scan_ && scan_->was_limited(); }

 private:
  End solve_contracted(SearchState& state, int round, const Choice& choose);
  Level prove_on_line(SearchState& state, const Choice& choose, Purpose purpose);
  void size_pieces(const Partition& rows);
  CountScan& scan_of(SearchState& state);
  CountScan& begin_scan(LevelSolver solver, const Problem& problem);

  Clusterer& clusterer_;
  int wanted_;
  Sizing sizing_;
  std::optional<SearchState> state_;
  std::optional<Prober> prober_;
  std::optional<CountScan> scan_;
  int scanned_pieces_ = 0;
};

}  // namespace sonclust::detail
