#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "sonclust/path/count_scan.hpp"
#include "sonclust/path/prober.hpp"
#include "sonclust/path/sizing.hpp"
#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// Proves levels whose number of clusters is near a wanted one. The scan over lambda runs on the
/// contracted problem, which is cheap; only the level that is chosen there goes to the rows, to be
/// routed and checked. Where the options forbid contraction, the scan is of the model itself.
class CountFinder {
 public:
  /// Chooses a sample of a scan that has located the count.
  using Choice = std::function<Level&(CountScan&)>;

  /// Only the clusters that `sizing` calls large count.
  CountFinder(Clusterer& clusterer, int wanted, const Sizing& sizing = {})
      : clusterer_(clusterer), wanted_(wanted), of_rows_(sizing), sizing_(sizing) {}

  /// Proves the chosen level. The choice is made again whenever the rows show that some pieces must
  /// be split, because that changes the contracted problem.
  Level prove(const Choice& choose, Purpose purpose);
  /// Proves the level that CountScan::sweep() finds on the rows themselves. It costs about as much
  /// as a path.
  Level sweep(Purpose purpose);
  /// Whether the count is still skipped, now that the last level may have split some pieces.
  bool is_still_skipped();
  /// The scan's estimate of the interval around this lambda that has the same count, if it has one.
  std::optional<std::pair<double, double>> extent(double lambda);
  /// The state behind the last result. The finder is of no more use afterwards.
  std::optional<SearchState> take_state() {
    return clusterer_.line() != nullptr ? std::nullopt : std::move(state_);
  }
  /// Whether the iteration limit has left some lambda unsolved.
  bool was_limited() const { return scan_ && scan_->was_limited(); }

 private:
  CountScan::Counter counter() const { return std::bind_front(&Sizing::count_large, &sizing_); }
  End solve_contracted(SearchState& state, int round, const Choice& choose);
  Level prove_on_line(SearchState& state, const Choice& choose, Purpose purpose);
  Level best_so_far(Level stopped);
  CountScan& scan_of(SearchState& state);
  /// The solver's levels label the `items`, which are parts of the rows.
  CountScan& begin_scan(LevelSolver solver, const Problem& problem, Partition items);
  CountScan& begin_scan_of_rows();
  CountScan& locate(CountScan& scan, const Problem& problem);

  Clusterer& clusterer_;
  int wanted_;
  Sizing of_rows_;
  Sizing sizing_;  // For the levels of the scan.
  std::optional<SearchState> state_;
  std::optional<Prober> prober_;
  std::optional<CountScan> scan_;
  int scanned_pieces_ = 0;
  std::optional<Clustering>
      nearest_;  // Of all samples, the nearest count, with labels for the rows.
  int least_miss_ = std::numeric_limits<int>::max();
};

}  // namespace sonclust::detail
