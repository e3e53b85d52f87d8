// Eigen calls malloc itself, so it would not do to count operator new.

#include "tests/solver/allocations.hpp"

#include <cstddef>

namespace {
thread_local long allocations = 0;
}

long sonclust::testing::allocations_so_far() { return allocations; }

extern "C" {
#ifdef SONCLUST_SANITIZE
void __sanitizer_malloc_hook(const volatile void*, std::size_t) { ++allocations; }
#else
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* old, std::size_t size);

void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return ++allocations, __libc_calloc(count, size);
}
void* realloc(void* old, std::size_t size) noexcept {
  return ++allocations, __libc_realloc(old, size);
}
#endif
}
