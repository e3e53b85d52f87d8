#include "base/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include <sonclust/error.hpp>

namespace sonclust::detail {
namespace {

double machine_limit() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

}  // namespace

double memory_limit() {
  static const double machine = machine_limit();
  double bytes = machine;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return bytes;
}

void require_memory(double bytes, const Message& what, const Message& remedy) {
  const double limit = memory_limit();
  if (bytes <= limit) return;
  throw InputError(Message("{} needs about {:.1f} GB of memory, but {:.1f} GB is available; {}",
                           what, bytes / 1e9, limit / 1e9, remedy));
}

}  // namespace sonclust::detail
