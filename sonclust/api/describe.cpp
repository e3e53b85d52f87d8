#include "sonclust/api/describe.hpp"

#include <utility>

#include "sonclust/api/last_bit.hpp"
#include "sonclust/api/reasons.hpp"

namespace sonclust::detail {

Clustering describe(Level level, const Clusterer& clusterer, Purpose purpose) {
  const Model& model = clusterer.scaled().model();
  const Run& run = clusterer.run();
  Clustering& result = level.clustering;
  result.outliers = find_outliers(result, run.options);
  if (result.status != Status::certified) {
    result.message = explain(level, run);
    const bool was_stopped = result.limit && result.limit != Status::iteration_limit;
    if (!was_stopped) result.message += mention_huge_cell(model);
  } else if (purpose == Purpose::result) {
    result.message = warn_of_last_bit(model, result, level.fragile);
  }
  return std::move(result);
}

std::vector<bool> find_outliers(const Clustering& clustering, const ClusterOptions& options) {
  std::vector<bool> outliers;
  if (!options.min_size) return outliers;
  std::vector<int> sizes(clustering.clusters);
  for (const int label : clustering.labels) ++sizes[label];
  for (const int label : clustering.labels) outliers.push_back(sizes[label] < *options.min_size);
  return outliers;
}

}  // namespace sonclust::detail
