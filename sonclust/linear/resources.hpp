#pragma once

#include <functional>
#include <utility>

#include "base/stopwatch.hpp"
#include "base/workers.hpp"

namespace sonclust::detail {

/// Some threads, and the time that they have spent factorising.
struct Resources {
  explicit Resources(int threads, std::function<bool()> may_continue = {})
      : workers(threads, std::move(may_continue)) {}

  Workers workers;
  double factorization_seconds = 0;
};

}  // namespace sonclust::detail
