#include "sonclust/path/breaks.hpp"

#include <vector>

namespace sonclust::detail {
namespace {

constexpr int kMostSweeps = 3;

/// The best place to cut the nodes from `first` to `last`. A cut that leaves the weights L and R
/// on its sides lowers the sum of squares by |S|^2 (L + R) / (L R), where S is the cumulative sum
/// of the weighted offsets from the mean.
Index best_cut(const Sketch& chain, Index first, Index last) {
  const Index d = chain.dimension;
  std::vector<double> mean(d);
  double total = 0;
  for (Index i = first; i <= last; ++i) {
    const double share = chain.weights[i] / (total += chain.weights[i]);
    for (Index k = 0; k < d; ++k) mean[k] += share * (chain.positions[i * d + k] - mean[k]);
  }
  std::vector<double> sum(d);
  double left = 0;
  double most = 0;
  Index best = first;
  for (Index i = first; i < last; ++i) {
    const double weight = chain.weights[i];
    left += weight;
    for (Index k = 0; k < d; ++k) sum[k] += weight * (chain.positions[i * d + k] - mean[k]);
    const double gain = squared_length(sum.data(), d) / (left * (total - left));
    if (!(gain > most && left < total)) continue;
    most = gain;
    best = i;
  }
  return best;
}

}  // namespace

void slide_breaks(const Sketch& chain, std::span<Index> breaks) {
  const Index count = std::ssize(breaks);
  bool has_moved = true;
  for (int sweep = 0; sweep < kMostSweeps && has_moved; ++sweep) {
    has_moved = false;
    for (Index k = 0; k < count; ++k) {
      const Index cut = best_cut(chain, k > 0 ? breaks[k - 1] + 1 : 0,
                                 k + 1 < count ? breaks[k + 1] : chain.graph.nodes - 1);
      has_moved = has_moved || cut != breaks[k];
      breaks[k] = cut;
    }
  }
}

}  // namespace sonclust::detail
