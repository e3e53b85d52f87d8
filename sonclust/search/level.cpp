#include "sonclust/search/level.hpp"

namespace sonclust::detail {

std::vector<bool> find_outliers(const Clustering& clustering, const ClusterOptions& options) {
  std::vector<bool> outliers;
  if (!options.min_size) return outliers;
  std::vector<int> sizes(clustering.clusters);
  for (const int label : clustering.labels) ++sizes[label];
  for (const int label : clustering.labels) outliers.push_back(sizes[label] < *options.min_size);
  return outliers;
}

}  // namespace sonclust::detail
