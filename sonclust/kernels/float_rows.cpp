// Compiled by Highway once for each instruction set; see vector_kernels.cpp.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include "sonclust/kernels/float_rows.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sonclust/kernels/float_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sonclust::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void multiply_rows(const Coefficients& left, const FloatRows& right, Index cols, float* product,
                   Index stride) {
  const hn::ScalableTag<float> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  constexpr int kVectors = kLanes >= 16 ? 4 : 2;  // With kRows, as many sums as the registers hold.
  constexpr int kRows = 4;
  for (Index c = 0; c < cols; c += Index{kVectors} * kLanes) {
    for (Index first = 0; first < left.rows; first += kRows) {
      std::array<Index, kRows> rows;  // The last row is repeated to fill the block.
      hn::Vec<decltype(tag)> sums[kRows][kVectors];
      for (int r = 0; r < kRows; ++r) {
        rows[r] = std::min(first + r, left.rows - 1);
        for (auto& sum : sums[r]) sum = hn::Zero(tag);
      }
      for (Index k = 0; k < right.rows(); ++k) {
        for (Index v = 0; v < kVectors; ++v) {
          const auto entries = hn::LoadU(tag, right.row(k).data() + c + v * kLanes);
          for (int r = 0; r < kRows; ++r) {
            const float factor = left.first[rows[r] * left.row_step + k * left.column_step];
            sums[r][v] = hn::Add(sums[r][v], hn::Mul(hn::Set(tag, factor), entries));
          }
        }
      }
      for (int r = 0; r < kRows; ++r) {
        for (Index v = 0; v < kVectors; ++v) {
          hn::StoreU(sums[r][v], tag, product + rows[r] * stride + c + v * kLanes);
        }
      }
    }
  }
}

void average_chosen(const FloatRows& rows, std::span<const int> chosen, float* mean) {
  const hn::ScalableTag<float> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  constexpr int kVectors = kLanes >= 16 ? 4 : 8;
  const auto share = hn::Set(tag, 1 / static_cast<float>(chosen.size()));
  for (Index c = 0; c < rows.cols(); c += Index{kVectors} * kLanes) {
    hn::Vec<decltype(tag)> sums[kVectors];
    for (auto& sum : sums) sum = hn::Zero(tag);
    for (const int i : chosen) {
      for (Index v = 0; v < kVectors; ++v) {
        sums[v] = hn::Add(sums[v], hn::LoadU(tag, rows.row(i).data() + c + v * kLanes));
      }
    }
    for (Index v = 0; v < kVectors; ++v) {
      hn::StoreU(hn::Mul(sums[v], share), tag, mean + c + v * kLanes);
    }
  }
}

}  // namespace sonclust::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sonclust::detail {

HWY_EXPORT(multiply_rows);
HWY_EXPORT(average_chosen);

void multiply(const Coefficients& left, const FloatRows& right, Index cols, FloatRows& product,
              Index first_row) {
  const auto kernel = HWY_DYNAMIC_DISPATCH(multiply_rows);
  kernel(left, right, cols, product.row(first_row).data(), product.stride());
}

void average_rows(const FloatRows& rows, std::span<const int> chosen, std::span<float> mean) {
  HWY_DYNAMIC_DISPATCH(average_chosen)(rows, chosen, mean.data());
}

}  // namespace sonclust::detail
#endif
