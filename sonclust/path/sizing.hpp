#pragma once

#include <vector>

#include "sonclust/search/level.hpp"

namespace sonclust::detail {

/// Tells the large clusters, of at least `min_size` rows, from the small ones, which we call
/// strays.
struct Sizing {
  int min_size = 1;
  /// For levels that label pieces: the rows in each piece. Empty if they label the rows.
  std::vector<int> rows_in_piece = {};

  /// The number of rows in each cluster.
  std::vector<int> sizes(const Clustering& clustering) const;
  int count_large(const Clustering& clustering) const;
  /// The level's excess (see CountScan::Excess) in a search for the last level with this many large
  /// clusters, which is the one with the fewest rows outside them.
  double excess(const Level& level, int wanted) const;
};

}  // namespace sonclust::detail
