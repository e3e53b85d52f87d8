#pragma once

#include <atomic>
#include <condition_variable>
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
  explicit Workers(int threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  int threads() const { return threads_; }

  /// Calls task(0), ..., task(count - 1) in any order and on any thread, and returns when all are
  /// done. A task neither throws nor calls run(). Nothing is allocated after the first call.
  template <class Task>
  void run(Index count, const Task& task) {
    run(count, &task,
        [](const void* context, Index k) { (*static_cast<const Task*>(context))(k); });
  }

 private:
  using Function = void (*)(const void*, Index);

  void run(Index count, const void* context, Function function);
  void take_tasks();
  void serve();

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
};

}  // namespace sonclust::detail
