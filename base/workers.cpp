#include "base/workers.hpp"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

#include <sonclust/error.hpp>

namespace sonclust::detail {
namespace {

constexpr int kMostThreads = 256;
// Passes follow each other within microseconds, and waking from sleep takes longer than that.
constexpr std::chrono::microseconds kWaitBeforeSleep{300};
constexpr std::chrono::milliseconds kTimeBetweenPolls{20};

int available_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

}  // namespace

Workers::Workers(int threads, std::function<bool()> may_continue)
    : threads_(std::clamp(threads > 0 ? threads : available_cores(), 1, kMostThreads)),
      may_continue_(std::move(may_continue)) {}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  for (std::thread& thread : pool_) thread.join();
}

void Workers::run(Index count, const void* context, Function function) {
  if (count <= 1 || in_batch_ || threads_ == 1) {
    for (Index k = 0; k < count; ++k) function(context, k);
    return;
  }
  try {
    while (std::ssize(pool_) + 1 < threads_) pool_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    threads_ = static_cast<int>(pool_.size()) + 1;  // The system allows no more.
  }
  {
    const std::lock_guard lock(mutex_);
    context_ = context;
    function_ = function;
    count_ = count;
    in_batch_ = true;
    unfinished_ = count;
    unclaimed_ = count;
  }
  wake_.notify_all();
  take_tasks();
  while (unfinished_ > 0) {
    std::this_thread::yield();
    try {
      poll();
    } catch (...) {
      stopped_ = true;
      keep_exception();
    }
  }
  in_batch_ = false;
  if (failed_.exchange(false)) std::rethrow_exception(std::exchange(exception_, nullptr));
}

void Workers::keep_exception() {
  const std::lock_guard lock(mutex_);
  if (!failed_.exchange(true)) exception_ = std::current_exception();
}

void Workers::poll() {
  if (!may_continue_ || stopped_ || std::this_thread::get_id() != caller_) return;
  if (Clock::now() - last_poll_ < kTimeBetweenPolls) return;
  stopped_ = !may_continue_();
  last_poll_ = Clock::now();
}

void Workers::checkpoint() {
  poll();
  if (stopped_) throw Interrupted();
}

void Workers::take_tasks() {
  // A thread that has claimed a task keeps its batch from ending, so it may read the batch's
  // fields.
  for (Index left = unclaimed_; left > 0;) {
    if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
    try {
      if (!failed_) function_(context_, count_ - left);
    } catch (...) {
      keep_exception();
    }
    --unfinished_;
    left = unclaimed_;
  }
}

void Workers::serve() {
  while (true) {
    take_tasks();
    const auto bedtime = Clock::now() + kWaitBeforeSleep;
    while (unclaimed_ == 0 && Clock::now() < bedtime) std::this_thread::yield();
    if (unclaimed_ > 0) continue;
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return closing_ || unclaimed_ > 0; });
    if (closing_) return;
  }
}

}  // namespace sonclust::detail
