#pragma once

#include <memory>
#include <vector>

#include <sonclust/fit.hpp>

namespace sonclust {

/// Gives each new row the label of the nearest row that was clustered. That is a guess, because the
/// proof says nothing about new rows. It builds its index once, and several threads may share it.
class Predictor {
 public:
  explicit Predictor(const Fit& fitted);
  /// From the parts of a fit that was stored. `points` are its model's, or its `sparse_rows`; they
  /// are not used with Metric::precomputed. `labels` has one for each row of the data, with -1 for
  /// a row that has no point. Without `features`, the points have the columns of the data.
  Predictor(Data points, std::vector<int> labels, Metric metric, std::vector<Feature> features,
            Index data_columns);

  /// The new rows have the columns of the data, or with Metric::precomputed their distances to its
  /// rows. In a dense table, NaN is a gap that does not count. Throws InputError on other bad
  /// cells.
  std::vector<int> predict(const Data& rows, int threads = 0) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace sonclust
