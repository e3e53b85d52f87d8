#pragma once

#include <span>
#include <utility>
#include <vector>

#include "sonclust/path/count_scan.hpp"

namespace sonclust::detail {

/// Tells the clusters of at least `min_size` rows from the rest, in labels of pieces or of rows.
struct Sizing {
  int min_size = 1;
  std::vector<int> rows_in_piece = {};  ///< Empty if the labels are those of the rows.

  /// The rows of each cluster.
  std::vector<int> sizes(const Clustering& clustering) const;
  int count_large(const Clustering& clustering) const;
};

/// Aims the scan at the last level that has this many large clusters, which has the fewest rows
/// outside them; or at the nearest count, if that one is skipped.
void locate_large(CountScan& scan, int wanted, const Sizing& sizing, double start, double stride);

/// The samples on both sides of `lambda` up to which the count of large clusters stays as it is.
std::pair<double, double> find_extent(CountScan& scan, const Sizing& sizing, double lambda);

}  // namespace sonclust::detail
