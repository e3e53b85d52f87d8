// The same kernels in double-double, one cone at a time.

#include "socp/cone.hpp"
#include "sonclust/graph/extended.hpp"
#include "sonclust/kernels/kernels.hpp"

namespace sonclust::detail {
namespace extended_lanes {

using Scalar = Extended;
using Pack = Extended;
constexpr int kLanes = 1;

inline Extended sum_of(const Extended& a) { return a; }
inline Extended least_of(const Extended& a) { return a; }

template <class Body>
void along_row(Index d, const Body& body) {
  for (Index k = 0; k < d; ++k) {
    body(
        k, [](const Extended* from) { return *from; },
        [](const Extended& value, Extended* to) { *to = value; });
  }
}

#include "socp/cone_algebra.inc"

#include "sonclust/kernels/packs.inc"

#include "sonclust/kernels/cone_kernels.inc"

#include "sonclust/kernels/graph_kernels.inc"

}  // namespace extended_lanes

template <>
Kernels<Extended> choose_kernels<Extended>(int /*dimension*/) {
  return extended_lanes::kernels_of_dimension<extended_lanes::kAnySize>();
}

}  // namespace sonclust::detail
