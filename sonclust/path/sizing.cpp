#include "sonclust/path/sizing.hpp"

#include <algorithm>

#include "sonclust/path/count_scan.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

std::vector<int> Sizing::sizes(const Clustering& clustering) const {
  std::vector<int> sizes(clustering.clusters);
  for (Index k = 0; k < std::ssize(clustering.labels); ++k) {
    sizes[clustering.labels[k]] += rows_in_piece.empty() ? 1 : rows_in_piece[k];
  }
  return sizes;
}

int Sizing::count_large(const Clustering& clustering) const {
  return static_cast<int>(
      std::ranges::count_if(sizes(clustering), [&](int size) { return size >= min_size; }));
}

double Sizing::excess(const Level& level, int wanted) const {
  int large = 0;
  double stray_rows = 0;
  double rows = 0;
  for (const int size : sizes(level.clustering)) {
    rows += size;
    large += size >= min_size ? 1 : 0;
    stray_rows += size >= min_size ? 0 : size;
  }
  if (large == wanted) return stray_rows > 0 ? CountScan::kMetWithStrays : 0;
  // The number of large clusters rises with lambda before it falls. While they are still forming,
  // too few of them means that lambda is too small.
  const bool may_form_more = large < wanted && stray_rows > tuning::kOrdinaryStrays * rows &&
                             stray_rows >= static_cast<double>(wanted - large) * min_size;
  return may_form_more ? level.clusters() : large - wanted;
}

}  // namespace sonclust::detail
