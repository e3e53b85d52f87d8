#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/kernels/kernels.hpp"

namespace sonclust::detail {

constexpr int kMostSlices = 16;

/// Runs a kernel over all the edges of a graph, or all its nodes, in slices on the workers. The
/// slices depend on the graph alone and their sums are added in order, so no result depends on the
/// number of threads.
template <class Scalar>
class Sweep {
 public:
  static Sweep over_edges(const Graph& graph, int dimension, int lanes, Workers& workers) {
    // Each slice sums into rows of its own, so a sparse graph can afford only a few.
    const Index most = graph.edges() > Index{32} * graph.nodes ? kMostSlices
                       : dimension > 4                         ? 2
                                                               : 4;
    return {graph.from, graph.to, most, dimension, lanes, workers};
  }

  static Sweep over_nodes(int nodes, int dimension, int lanes, Workers& workers) {
    std::vector<int> rows(nodes);
    std::iota(rows.begin(), rows.end(), 0);
    return {rows, {}, kMostSlices, dimension, lanes, workers};
  }

  Index slices() const { return std::ssize(slices_); }

  /// Calls kernel(slice, its number) for every slice.
  template <class Kernel>
  void run(const Kernel& kernel) const {
    workers_->run(slices(), [&](Index k) { kernel(slices_[k], k); });
  }

  /// The same, where the kernel adds to the rows of `sums`.
  template <class Kernel>
  void accumulate(std::span<Scalar> sums, const Kernel& kernel) {
    const Index size = std::ssize(sums);
    const Index private_slices = to_.empty() ? 0 : slices() - 1;  // Nodes never share a row.
    if (std::ssize(private_sums_) < private_slices * size) {
      private_sums_.resize(private_slices * size, 0.0);
    }
    run([&](Slice<Scalar> slice, Index k) {
      slice.sums = k < private_slices ? &private_sums_[k * size] : sums.data();
      kernel(slice, k);
    });
    if (private_slices == 0) return;
    const Index blocks = std::clamp<Index>(size / kItemsInSlice, 1, kMostSlices);
    workers_->run(blocks, [&](Index block) {
      for (Index k = 0; k < private_slices; ++k) {
        for (Index at = size * block / blocks; at < size * (block + 1) / blocks; ++at) {
          sums[at] += private_sums_[k * size + at];
          private_sums_[k * size + at] = 0.0;
        }
      }
    });
  }

 private:
  /// Less work than this, at two coordinates in double, is not worth handing to another thread.
  static constexpr Index kItemsInSlice = 2048;

  Sweep(std::vector<int> from, std::vector<int> to, Index most_slices, int dimension, int lanes,
        Workers& workers)
      : from_(std::move(from)), to_(std::move(to)), workers_(&workers) {
    const Index items = std::ssize(from_);
    const Index tiles = (items + lanes - 1) / lanes;
    for (std::vector<int>* ends : {&from_, &to_}) {
      if (!ends->empty()) ends->resize(tiles * lanes, int{ends->back()});
    }
    const Index work = items * (dimension + 2) * (sizeof(Scalar) > sizeof(double) ? 32 : 1) / 4;
    const auto count = static_cast<Index>(std::bit_floor<std::size_t>(
        std::max<Index>(std::min({work / kItemsInSlice, most_slices, tiles}), 1)));
    scratch_ = Tiles<Scalar>(count * lanes, kScratchVectors * (dimension + 2), lanes);
    for (Index k = 0; k < count; ++k) {
      slices_.push_back({tiles * k / count, tiles * (k + 1) / count, items, from_.data(),
                         to_.data(), &scratch_(k * lanes, 0), nullptr});
    }
  }

  std::vector<int> from_;
  std::vector<int> to_;
  Workers* workers_;
  Tiles<Scalar> scratch_;
  std::vector<Slice<Scalar>> slices_;
  std::vector<Scalar> private_sums_;  // All zero between calls.
};

}  // namespace sonclust::detail
