#include "sonclust/path/sizing.hpp"

#include <algorithm>

#include "sonclust/path/count_scan.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {

Sizing Sizing::of(const Model& model, const ClusterOptions& options, std::optional<int> min_size) {
  return {min_size.value_or(options.min_size.value_or(1)),
          options.size_by_weight ? model.weights : std::vector<double>()};
}

std::vector<double> Sizing::sizes(std::span<const int> labels, int parts) const {
  std::vector<double> sizes(parts);
  for (Index k = 0; k < std::ssize(labels); ++k) {
    sizes[labels[k]] += item_sizes.empty() ? 1 : item_sizes[k];
  }
  return sizes;
}

int Sizing::count_large(const Clustering& clustering) const {
  return count_large_parts(clustering.labels, clustering.clusters);
}

int Sizing::count_large_parts(std::span<const int> labels, int parts) const {
  return static_cast<int>(
      std::ranges::count_if(sizes(labels, parts), [&](double size) { return size >= min_size; }));
}

std::vector<bool> Sizing::outliers(const Clustering& clustering) const {
  const std::vector<double> of_cluster = sizes(clustering.labels, clustering.clusters);
  std::vector<bool> outliers;
  for (const int label : clustering.labels) outliers.push_back(of_cluster[label] < min_size);
  return outliers;
}

double Sizing::excess(const Level& level, int wanted) const {
  int large = 0;
  double stray_rows = 0;
  double rows = 0;
  for (const double size : sizes(level.clustering.labels, level.clusters())) {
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
