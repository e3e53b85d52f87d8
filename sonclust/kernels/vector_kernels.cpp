// The kernels in double, compiled by Highway once for each instruction set.

// A pack has to be a type of known size, which rules out the scalable sets; and SSE gains too
// little over the scalar code to be worth building.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include "socp/cone.hpp"
#include "sonclust/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sonclust/kernels/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sonclust::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Scalar = double;
using Tag = hn::ScalableTag<double>;
constexpr int kLanes = hn::MaxLanes(Tag());

/// One double for each of kLanes cones, with the notation of a single number.
struct Pack {
  hn::Vec<Tag> lanes;

  Pack() = default;
  SONCLUST_INLINE Pack(hn::Vec<Tag> vector) : lanes(vector) {}
  SONCLUST_INLINE Pack(double value) : lanes(hn::Set(Tag(), value)) {}
};

SONCLUST_INLINE Pack operator+(Pack a, Pack b) { return hn::Add(a.lanes, b.lanes); }
SONCLUST_INLINE Pack operator-(Pack a, Pack b) { return hn::Sub(a.lanes, b.lanes); }
SONCLUST_INLINE Pack operator*(Pack a, Pack b) { return hn::Mul(a.lanes, b.lanes); }
SONCLUST_INLINE Pack operator/(Pack a, Pack b) { return hn::Div(a.lanes, b.lanes); }
SONCLUST_INLINE void operator+=(Pack& a, Pack b) { a = a + b; }
SONCLUST_INLINE void operator-=(Pack& a, Pack b) { a = a - b; }
SONCLUST_INLINE Pack root(Pack a) { return hn::Sqrt(a.lanes); }
SONCLUST_INLINE Pack larger(Pack a, Pack b) { return hn::Max(a.lanes, b.lanes); }
SONCLUST_INLINE Pack smaller(Pack a, Pack b) { return hn::Min(a.lanes, b.lanes); }
SONCLUST_INLINE double sum_of(Pack a) { return hn::GetLane(hn::SumOfLanes(Tag(), a.lanes)); }
SONCLUST_INLINE double least_of(Pack a) { return hn::GetLane(hn::MinOfLanes(Tag(), a.lanes)); }
SONCLUST_INLINE double high_part(double a) { return a; }

/// Reads 0 < count < kLanes numbers, one at a time, and leaves zeros in the other lanes. A branch
/// here would change which products the compiler fuses, and with that the last bits.
SONCLUST_INLINE Pack load_first(Index count, const double* from) {
  auto lanes = hn::Zero(Tag());
  for (Index l = kLanes - 2; l >= 0; --l) {
    const Index last = std::min(l, count - 1);
    lanes = hn::IfThenElse(hn::FirstN(Tag(), last + 1), hn::Set(Tag(), from[last]), lanes);
  }
  return lanes;
}

/// Writes the first 0 < count < kLanes lanes likewise.
SONCLUST_INLINE void store_first(Index count, Pack value, double* to) {
  double lanes[kLanes];
  hn::StoreU(value.lanes, Tag(), lanes);
  for (Index l = 0; l < kLanes - 1; ++l) {
    const Index last = std::min(l, count - 1);
    to[last] = lanes[last];
  }
}

/// Calls body(k, load, store) for k = 0, kLanes, ... along a row of d numbers. Past the end of the
/// row, `load` gives zeros and `store` writes nothing.
template <class Body>
SONCLUST_INLINE void along_row(Index d, const Body& body) {
  Index k = 0;
  for (; k + kLanes <= d; k += kLanes) {
    body(
        k, [](const double* from) { return Pack(hn::LoadU(Tag(), from)); },
        [](Pack value, double* to) { hn::StoreU(value.lanes, Tag(), to); });
  }
  if (k == d) return;
#if HWY_MEM_OPS_MIGHT_FAULT
  // Here a masked load or store may touch the whole vector, and what follows the row may be
  // unmapped, or another thread's.
  body(
      k, [&](const double* from) { return load_first(d - k, from); },
      [&](Pack value, double* to) { store_first(d - k, value, to); });
#else
  const auto inside = hn::FirstN(Tag(), d - k);
  body(
      k, [&](const double* from) { return Pack(hn::MaskedLoad(inside, Tag(), from)); },
      [&](Pack value, double* to) { hn::BlendedStore(value.lanes, inside, Tag(), to); });
#endif
}

#include "socp/cone_algebra.inc"

#include "sonclust/kernels/packs.inc"

#include "sonclust/kernels/cone_kernels.inc"

#include "sonclust/kernels/graph_kernels.inc"

Kernels<double> kernels_for([[maybe_unused]] int dimension) {
// Fixed sizes would only lengthen the build of the scalar code, which few processors run.
#if HWY_MAX_BYTES >= 32 || HWY_ARCH_ARM_A64
  if (dimension == 1) return kernels_of_dimension<1>();
  if (dimension == 2) return kernels_of_dimension<2>();
  if (dimension == 3) return kernels_of_dimension<3>();
  if (dimension == 4) return kernels_of_dimension<4>();
#endif
  return kernels_of_dimension<kAnySize>();
}

}  // namespace sonclust::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sonclust::detail {

HWY_EXPORT(kernels_for);

template <>
Kernels<double> choose_kernels<double>(int dimension) {
  return HWY_DYNAMIC_DISPATCH(kernels_for)(dimension);
}

}  // namespace sonclust::detail
#endif
