#pragma once

#include <chrono>
#include <functional>
#include <utility>

#include "base/workers.hpp"

namespace sonclust::detail {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Some threads, and the time that they have spent factorising.
struct Resources {
  explicit Resources(int threads, std::function<bool()> may_continue = {})
      : workers(threads, std::move(may_continue)) {}

  Workers workers;
  double factorization_seconds = 0;
};

}  // namespace sonclust::detail
