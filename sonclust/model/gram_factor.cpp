#include "sonclust/model/gram_factor.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "base/memory.hpp"
#include "solver/library_threads.hpp"

namespace sonclust::detail {
namespace {

/// Relative remainders: what double precision leaves, and the most that single precision does.
constexpr double kLeastNoise = 1e-13;
constexpr double kMostNoise = 1e-5;
/// Candidates for pivots whose columns are brought up to date by one matrix product.
constexpr Index kPanel = 64;
/// A candidate is taken while its remainder is this share of the largest, which bounds the growth
/// of rounding errors nearly as well as taking the largest would.
constexpr double kWorthyPivot = 0.1;
constexpr Index kVectorsInTask = 1024;
/// The least that a fit needs, in copies of its coordinates.
constexpr double kCopiesInFit = 12;

class Factorization {
 public:
  Factorization(const Gram& gram, Workers& workers)
      : gram_(gram), workers_(workers), size_(std::ssize(gram.diagonal)), left_(gram.diagonal) {}

  GramFactor run() {
    while (survey() && noise_ <= kMostNoise) {
      require_memory_to_embed(size_, rank(),
                              fmt::format("{} rows of rank {} or more", size_, rank()));
      std::vector<int> candidates = choose_candidates();
      Matrix panel = remaining_columns(candidates);
      for (bool goes_on = true; goes_on;) {
        const auto best = std::ranges::max_element(candidates, {}, [&](int v) { return share(v); });
        if (share(*best) <= noise_ || share(*best) < kWorthyPivot * largest_) break;
        eliminate(best - candidates.begin(), candidates, panel);
        goes_on = survey();
      }
    }
    if (noise_ > kMostNoise) return {{}, {}, true};
    Matrix coordinates(size_, std::max<Index>(rank(), 1));
    for_each_block(workers_, size_, kPanel, [&](Index first, Index end) {
      for (Index axis = 0; axis < rank(); ++axis) {
        for (Index v = first; v < end; ++v) coordinates(v, axis) = axes_[axis * size_ + v];
      }
    });
    return {std::move(coordinates), std::move(pivots_)};
  }

 private:
  Index rank() const { return std::ssize(pivots_); }
  /// In single precision, so that the last bits of the products do not decide among tied pivots.
  float share(Index v) const { return static_cast<float>(left_[v] / gram_.scales[v]); }

  /// Returns whether any remainder is above the noise. A true remainder is not negative, so one
  /// that is shows how large the errors are.
  bool survey() {
    largest_ = 0;
    for (Index v = 0; v < size_; ++v) {
      largest_ = std::max<double>(largest_, share(v));
      noise_ = std::max(noise_, -4.0 * share(v));
    }
    return largest_ > noise_;
  }

  std::vector<int> choose_candidates() const {
    std::vector<int> order(size_);
    std::iota(order.begin(), order.end(), 0);
    const Index count = std::min(kPanel, size_);
    std::ranges::partial_sort(order, order.begin() + count, {},
                              [&](int v) { return std::pair(-share(v), v); });
    order.resize(count);
    return order;
  }

  /// A row for each candidate: its products with all vectors, less the parts along the known axes.
  Matrix remaining_columns(std::span<const int> candidates) {
    Matrix panel(std::ssize(candidates), size_);
    Matrix known(panel.rows(), rank());
    for_each_block(workers_, panel.rows(), 1, [&](Index k, Index /*end*/) {
      gram_.column(candidates[k], panel.row(k));
      for (Index axis = 0; axis < rank(); ++axis)
        known(k, axis) = axes_[axis * size_ + candidates[k]];
    });
    if (rank() == 0) return panel;
    for_each_block(workers_, size_, kVectorsInTask, [&](Index first, Index end) {
      const LibraryCall call;
      cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, panel.rows(), end - first, rank(), -1,
                  known.values().data(), rank(), &axes_[first], size_, 1, &panel(0, first), size_);
    });
    return panel;
  }

  void eliminate(Index place, std::span<const int> candidates, Matrix& panel) {
    const int pivot = candidates[place];
    const double length = std::sqrt(left_[pivot]);
    axes_.resize(axes_.size() + size_);
    const std::span<double> axis = std::span(axes_).last(size_);
    for (Index v = 0; v < size_; ++v) axis[v] = panel(place, v) / length;
    for (const int earlier : pivots_) axis[earlier] = 0;
    axis[pivot] = length;
    pivots_.push_back(pivot);
    for (Index v = 0; v < size_; ++v) left_[v] -= axis[v] * axis[v];
    left_[pivot] = 0;
    for (Index k = 0; k < panel.rows(); ++k) {
      if (share(candidates[k]) <= noise_) continue;
      const double along = axis[candidates[k]];
      for (Index v = 0; v < size_; ++v) panel(k, v) -= along * axis[v];
    }
  }

  const Gram& gram_;
  Workers& workers_;
  Index size_;
  std::vector<double> left_;  // The squared length of each vector's remainder.
  std::vector<double> axes_;  // For each axis in turn, the coordinates of all vectors.
  std::vector<int> pivots_;
  double largest_ = 0;
  double noise_ = kLeastNoise;
};

}  // namespace

GramFactor factor_gram(const Gram& gram, Workers& workers) {
  return Factorization(gram, workers).run();
}

void require_memory_to_embed(Index rows, Index coordinates, const std::string& what) {
  require_memory(kCopiesInFit * sizeof(double) * static_cast<double>(rows * coordinates),
                 "clustering " + what,
                 "use fewer rows, or fewer features, as from a truncated SVD");
}

}  // namespace sonclust::detail
