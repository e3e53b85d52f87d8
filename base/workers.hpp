#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The threads of one call into the library. They start on first use and end with the call, so a
/// host may fork or run several calls at once. The calling thread takes tasks too and never waits
/// for a worker to wake, so a busy machine costs no more than running alone.
class Workers {
 public:
  /// `threads` counts the caller; 0 means one for each core that the process may use.
  /// `may_continue` is asked now and then, on the calling thread alone; see checkpoint().
  explicit Workers(int threads, std::function<bool()> may_continue = {});
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  int threads() const { return threads_; }

  /// Calls task(0), ..., task(count - 1) in any order and on any thread, and returns when all are
  /// done. If a task throws, those not yet begun are skipped and the exception is passed on. A task
  /// that calls run() does that work by itself. Nothing is allocated after the first call.
  template <class Task>
  void run(Index count, const Task& task) {
    run(count, &task,
        [](const void* context, Index k) { (*static_cast<const Task*>(context))(k); });
  }

  /// Throws Interrupted once `may_continue` has said no. Long work calls this, on any thread.
  void checkpoint();

 private:
  using Function = void (*)(const void*, Index);
  using Clock = std::chrono::steady_clock;

  void run(Index count, const void* context, Function function);
  void take_tasks();
  void serve();
  void poll();
  void keep_exception();

  int threads_;
  std::vector<std::thread> pool_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool closing_ = false;
  const void* context_ = nullptr;
  Function function_ = nullptr;
  Index count_ = 0;
  std::atomic<Index> unclaimed_ = 0;
  std::atomic<Index> unfinished_ = 0;
  std::atomic<bool> in_batch_ = false;
  std::atomic<bool> failed_ = false;
  std::exception_ptr exception_;

  std::function<bool()> may_continue_;
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point last_poll_ = Clock::now();
  std::atomic<bool> stopped_ = false;
};

/// Calls task(first, end) for consecutive blocks that cover 0, ..., count - 1, on any thread.
template <class Task>
void for_each_block(Workers& workers, Index count, Index block, const Task& task) {
  workers.run((count + block - 1) / block, [&](Index k) {
    workers.checkpoint();
    task(k * block, std::min(count, (k + 1) * block));
  });
}

}  // namespace sonclust::detail
