#include "sonclust/kernels/tiles.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>

namespace sonclust::detail {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kCacheLine = 64;

std::align_val_t alignment_for(std::size_t size) {
  return std::align_val_t{size >= kHugePage ? kHugePage : kCacheLine};
}

}  // namespace

void FreeZeroedBytes::operator()(void* bytes) const { operator delete(bytes, alignment_for(size)); }

std::unique_ptr<void, FreeZeroedBytes> allocate_zeroed(std::size_t size) {
  void* bytes = operator new(size, alignment_for(size));
#ifdef MADV_HUGEPAGE
  // Touching fresh memory one small page at a time costs as much as several passes over it.
  if (size >= kHugePage) madvise(bytes, size, MADV_HUGEPAGE);
#endif
  std::memset(bytes, 0, size);
  return {bytes, FreeZeroedBytes{size}};
}

}  // namespace sonclust::detail
