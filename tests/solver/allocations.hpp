#pragma once

namespace sonclust::testing {

/// How often this thread has asked the heap for memory.
long allocations_so_far();

}  // namespace sonclust::testing
