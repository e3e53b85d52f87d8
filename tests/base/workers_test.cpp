#include "base/workers.hpp"

#include <stdexcept>

#include <doctest/doctest.h>

#include <sonclust/error.hpp>

namespace sonclust::detail {
namespace {

TEST_CASE("each task runs once, also one that is started by another") {
  Workers workers(3);
  std::vector<int> runs(100, 0);
  workers.run(
      10, [&](Index outer) { workers.run(10, [&](Index inner) { ++runs[10 * outer + inner]; }); });
  CHECK(runs == std::vector(100, 1));
}

TEST_CASE("a task's exception reaches the caller, and the workers can be used again") {
  Workers workers(3);
  const auto fail_once = [](Index k) {
    if (k == 7) throw std::range_error("seven");
  };
  CHECK_THROWS_AS(workers.run(50, fail_once), std::range_error);
  std::atomic<Index> sum = 0;
  workers.run(50, [&](Index k) { sum += k; });
  CHECK(sum == 50 * 49 / 2);
}

TEST_CASE("the caller's word to stop ends endless tasks on every thread") {
  const auto caller = std::this_thread::get_id();
  Workers workers(3, [&] { return std::this_thread::get_id() != caller; });
  const auto endless = [&](Index /*task*/) {
    while (true) workers.checkpoint();
  };
  CHECK_THROWS_AS(workers.run(3, endless), Interrupted);
}

}  // namespace
}  // namespace sonclust::detail
