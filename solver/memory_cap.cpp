#include <sonclust/memory_cap.hpp>

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>

namespace sonclust {

std::optional<std::size_t> memory_cap() {
  rlim_t cap = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) cap = std::min(cap, limit.rlim_cur);
  }
  if (cap == RLIM_INFINITY) return std::nullopt;
  return cap;
}

bool has_room_for(std::size_t bytes) {
  // Only writable pages count as data. They are never touched, so they cost nothing.
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return false;
  munmap(pages, bytes);
  return true;
}

}  // namespace sonclust
