#include "sonclust/kernels/tiles.hpp"

#include <cstring>
#include <new>

#include "base/large_vector.hpp"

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
  prefer_huge_pages(bytes, size);
  std::memset(bytes, 0, size);
  return {bytes, FreeZeroedBytes{size}};
}

}  // namespace sonclust::detail
