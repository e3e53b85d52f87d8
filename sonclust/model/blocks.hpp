#pragma once

#include <algorithm>

#include "solver/workers.hpp"

namespace sonclust::detail {

/// Calls task(first, end) for consecutive blocks that cover 0, ..., count - 1, on any thread.
template <class Task>
void for_each_block(Workers& workers, Index count, Index block, const Task& task) {
  workers.run((count + block - 1) / block,
              [&](Index k) { task(k * block, std::min(count, (k + 1) * block)); });
}

}  // namespace sonclust::detail
