#pragma once

#include <type_traits>

namespace sonclust::detail {

/// Calls body(d), with d as a compile-time constant if it is at most 3, so that the loops over
/// coordinates inside a loop over edges unroll.
template <class Body>
decltype(auto) with_dimension(int d, const Body& body) {
  switch (d) {
    case 1:
      return body(std::integral_constant<int, 1>{});
    case 2:
      return body(std::integral_constant<int, 2>{});
    case 3:
      return body(std::integral_constant<int, 3>{});
    default:
      return body(d);
  }
}

}  // namespace sonclust::detail
