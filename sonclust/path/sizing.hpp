#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "sonclust/search/level.hpp"

namespace sonclust::detail {

/// Tells the large clusters, of at least `min_size` rows, from the small ones, which we call
/// strays.
struct Sizing {
  /// For the rows of a model, with the options' least size unless another is given.
  static Sizing of(const Model& model, const ClusterOptions& options,
                   std::optional<int> min_size = {});

  int min_size = 1;
  /// The size of each item that a level labels, be it a row or a piece. Empty means 1.
  std::vector<double> item_sizes = {};

  /// Whether some cluster could be too small.
  bool allows_strays() const {
    return item_sizes.empty() ? min_size > 1 : std::ranges::min(item_sizes) < min_size;
  }
  /// The size of so many items together.
  double total(Index items) const {
    return item_sizes.empty() ? static_cast<double>(items)
                              : std::accumulate(item_sizes.begin(), item_sizes.end(), 0.0);
  }
  /// The size of each part.
  std::vector<double> sizes(std::span<const int> labels, int parts) const;
  /// The same rule for levels that label these parts.
  Sizing over(const Partition& parts) const { return {min_size, sizes(parts.labels, parts.count)}; }
  int count_large(const Clustering& clustering) const;
  int count_large_parts(std::span<const int> labels, int parts) const;
  /// For each item, whether its cluster is a stray.
  std::vector<bool> outliers(const Clustering& clustering) const;
  /// The level's excess (see CountScan::Excess) in a search for the last level with this many large
  /// clusters, which is the one with the fewest rows outside them.
  double excess(const Level& level, int wanted) const;
};

}  // namespace sonclust::detail
