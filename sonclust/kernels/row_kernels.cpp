// Compiled by Highway once for each instruction set; see vector_kernels.cpp.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include "sonclust/kernels/row_kernels.hpp"

#include <algorithm>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sonclust/kernels/row_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sonclust::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// On a strip of columns that is narrow enough to stay in registers.
template <int Width>
void substitute_strip(const LaplacianFactor& factor, double* rows, Index stride) {
  const hn::CappedTag<double, Width> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  constexpr int kVectors = Width / kLanes;
  hn::Vec<decltype(tag)> own[kVectors];
  std::size_t at = 0;
  for (const Pivot& pivot : factor.pivots) {
    for (int v = 0; v < kVectors; ++v)
      own[v] = hn::LoadU(tag, rows + pivot.node * stride + v * kLanes);
    for (const std::size_t end = at + pivot.neighbours; at < end; ++at) {
      const auto share = hn::Set(tag, factor.shares[at]);
      double* other = rows + factor.neighbours[at] * stride;
      for (int v = 0; v < kVectors; ++v, other += kLanes) {
        hn::StoreU(hn::MulAdd(share, own[v], hn::LoadU(tag, other)), tag, other);
      }
    }
  }
  std::fill_n(rows + factor.earth * stride, Width, 0.0);
  for (auto pivot = factor.pivots.rbegin(); pivot != factor.pivots.rend(); ++pivot) {
    double* row = rows + pivot->node * stride;
    for (int v = 0; v < kVectors; ++v) {
      own[v] = hn::Mul(hn::Set(tag, pivot->resistance), hn::LoadU(tag, row + v * kLanes));
    }
    for (const std::size_t end = at - pivot->neighbours; at > end;) {
      const auto share = hn::Set(tag, factor.shares[--at]);
      const double* other = rows + factor.neighbours[at] * stride;
      for (int v = 0; v < kVectors; ++v) {
        own[v] = hn::MulAdd(share, hn::LoadU(tag, other + v * kLanes), own[v]);
      }
    }
    for (int v = 0; v < kVectors; ++v) hn::StoreU(own[v], tag, row + v * kLanes);
  }
}

template <int Width>
void substitute_strips(const LaplacianFactor& factor, double* rows, Index stride, Index width) {
  for (; width >= Width; width -= Width, rows += Width)
    substitute_strip<Width>(factor, rows, stride);
  if constexpr (Width > 1) substitute_strips<Width / 2>(factor, rows, stride, width);
}

void substitute_all(const LaplacianFactor& factor, double* rows, Index stride, Index width) {
  substitute_strips<32>(factor, rows, stride, width);
}

void mark_near(const float* tile, const float* offsets, Index features, const float* const* queries,
               const float* limits, std::uint64_t* marks) {
  const hn::ScalableTag<float> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  constexpr int kVectors = kLanes >= 16 ? 4 : 2;  // As many sums as the registers hold.
  std::fill_n(marks, kQueriesAtOnce, 0);
  for (int first = 0; first < kPointsInTile; first += kVectors * kLanes) {
    hn::Vec<decltype(tag)> sums[kQueriesAtOnce][kVectors];
    for (auto& sum : sums) {
      for (int v = 0; v < kVectors; ++v) sum[v] = hn::LoadU(tag, offsets + first + v * kLanes);
    }
    for (Index c = 0; c < features; ++c) {
      for (int v = 0; v < kVectors; ++v) {
        const auto points = hn::LoadU(tag, tile + c * kPointsInTile + first + v * kLanes);
        for (int q = 0; q < kQueriesAtOnce; ++q) {
          sums[q][v] = hn::NegMulAdd(hn::Set(tag, queries[q][c]), points, sums[q][v]);
        }
      }
    }
    for (int q = 0; q < kQueriesAtOnce; ++q) {
      for (int v = 0; v < kVectors; ++v) {
        std::uint8_t bits[8] = {};
        hn::StoreMaskBits(tag, hn::Lt(sums[q][v], hn::Set(tag, limits[q])), bits);
        marks[q] |= (bits[0] | std::uint64_t{bits[1]} << 8) << (first + v * kLanes);
      }
    }
  }
}

void measure_to_box(const float* tile, Index features, const float* low, const float* high,
                    float* squares) {
  const hn::ScalableTag<float> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  for (int first = 0; first < kPointsInTile; first += kLanes) {
    auto sum = hn::Zero(tag);
    for (Index c = 0; c < features; ++c) {
      const auto points = hn::LoadU(tag, tile + c * kPointsInTile + first);
      const auto nearest = hn::Min(hn::Max(points, hn::Set(tag, low[c])), hn::Set(tag, high[c]));
      const auto gap = hn::Sub(points, nearest);
      sum = hn::MulAdd(gap, gap, sum);
    }
    hn::StoreU(sum, tag, squares + first);
  }
}

}  // namespace sonclust::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sonclust::detail {

HWY_EXPORT(substitute_all);
HWY_EXPORT(mark_near);
HWY_EXPORT(measure_to_box);

void substitute(const LaplacianFactor& factor, double* rows, Index stride, Index width) {
  HWY_DYNAMIC_DISPATCH(substitute_all)(factor, rows, stride, width);
}

void mark_near_points(const float* tile, const float* offsets, Index features,
                      std::span<const float* const, kQueriesAtOnce> queries,
                      std::span<const float, kQueriesAtOnce> limits,
                      std::span<std::uint64_t, kQueriesAtOnce> marks) {
  const auto kernel = HWY_DYNAMIC_DISPATCH(mark_near);
  kernel(tile, offsets, features, queries.data(), limits.data(), marks.data());
}

void distances_to_box(const float* tile, Index features, const float* low, const float* high,
                      std::span<float, kPointsInTile> squares) {
  HWY_DYNAMIC_DISPATCH(measure_to_box)(tile, features, low, high, squares.data());
}

}  // namespace sonclust::detail
#endif
