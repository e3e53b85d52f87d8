#include "base/large_vector.hpp"

#include <sys/mman.h>

#include <memory>

namespace sonclust::detail {

void prefer_huge_pages([[maybe_unused]] void* bytes, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, bytes, size) != nullptr) {
    madvise(bytes, size - size % kHugePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace sonclust::detail
