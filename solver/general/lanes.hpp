#pragma once

#include <type_traits>
#include <utility>

/// Compiles a function, with all that it calls, a second time for AVX2, and chooses at run time.
/// Nothing is fused or reordered, so both copies give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__OPTIMIZE__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define SONCLUST_WIDE __attribute__((target_clones("avx2", "default"), flatten))
#else
#define SONCLUST_WIDE
#endif

namespace sonclust::detail::general {

constexpr int kLanes = 4;
using Lanes = double __attribute__((vector_size(kLanes * sizeof(double))));

/// Four consecutive doubles, at any alignment.
struct __attribute__((packed, may_alias)) Four {
  Lanes lanes;
};

inline Four& four_at(double* first) { return *reinterpret_cast<Four*>(first); }
inline const Four& four_at(const double* first) { return *reinterpret_cast<const Four*>(first); }
inline double sum_of(const Lanes& lanes) { return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]); }
/// Replaces each lane by its absolute value.
inline void drop_signs(Lanes& lanes) {
  using Bits = long long __attribute__((vector_size(sizeof(Lanes))));
  lanes =
      reinterpret_cast<Lanes>(reinterpret_cast<Bits>(lanes) & ~reinterpret_cast<Bits>(-Lanes{}));
}

/// Calls visit(count) with the count as a constant, so that loops to it are unrolled. A count
/// outside 1 to Most becomes Most.
template <int Most, class Visit>
void with_constant(int count, const Visit& visit) {
  const auto among = [&]<int... Less>(std::integer_sequence<int, Less...>) {
    return ((count == Less + 1 && (visit(std::integral_constant<int, Less + 1>()), true)) || ...);
  };
  if (!among(std::make_integer_sequence<int, Most - 1>())) {
    visit(std::integral_constant<int, Most>());
  }
}

}  // namespace sonclust::detail::general
