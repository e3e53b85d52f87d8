// The same kernels in double-double, one cone at a time.

#include "socp/cone.hpp"
#include "sonclust/graph/wide.hpp"
#include "sonclust/kernels/kernels.hpp"

namespace sonclust::detail {
namespace wide_lanes {

using Scalar = Wide;
using Pack = Wide;
constexpr int kLanes = 1;

inline Wide sum_of(const Wide& a) { return a; }
inline Wide least_of(const Wide& a) { return a; }

#include "socp/cone_algebra.inc"

#include "sonclust/kernels/packs.inc"

#include "sonclust/kernels/cone_kernels.inc"

#include "sonclust/kernels/graph_kernels.inc"

}  // namespace wide_lanes

template <>
Kernels<Wide> choose_kernels<Wide>(int /*dimension*/) {
  return wide_lanes::kernels_of_dimension<wide_lanes::kAnySize>();
}

}  // namespace sonclust::detail
