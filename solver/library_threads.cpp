#include "solver/library_threads.hpp"

#include <cblas.h>
#include <pthread.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <thread>

#include <sonclust/error.hpp>
#include <sonclust/memory_cap.hpp>

extern "C" {
// Weak, because they exist only if CHOLMOD or OpenBLAS was built with OpenMP.
__attribute__((weak)) int omp_get_max_active_levels();
__attribute__((weak)) void omp_set_max_active_levels(int levels);
__attribute__((weak)) int omp_get_max_threads();
__attribute__((weak)) void omp_set_num_threads(int threads);
// Weak, because some builds of OpenBLAS hide them. A freed buffer stays mapped for the next call.
__attribute__((weak)) void* blas_memory_alloc(int purpose);
__attribute__((weak)) void blas_memory_free(void* buffer);
}

namespace sonclust::detail {
namespace {

constexpr std::size_t kMostTurns = 32;
/// The buffers after the first only buy speed, so they may take only this fraction of a cap.
constexpr std::size_t kShareOfCap = 8;

std::mutex holders_mutex;  // For every change of the next four.
std::atomic<int> holders = 0;
int host_threads = 1;
std::atomic<bool> is_capped = false;
std::atomic<std::size_t> buffers = 0;  ///< How many OpenBLAS is known to have mapped.

/// Where only so many threads may be inside OpenBLAS, each holds one of the first so many of these.
std::array<std::mutex, kMostTurns> turns;

void lock_all() {
  holders_mutex.lock();
  for (std::mutex& turn : turns) turn.lock();
}

void unlock_all() {
  for (std::mutex& turn : turns) turn.unlock();
  holders_mutex.unlock();
}

// A child of fork must not inherit a lock, or a buffer in use, from a thread that it does not have.
[[maybe_unused]] const int fork_handlers = pthread_atfork(lock_all, unlock_all, unlock_all);

bool is_build(int kind) { return openblas_get_parallel() == kind; }

/// Makes OpenBLAS map as many of the wanted buffers as there is room for, and returns how many.
std::size_t map_buffers(std::size_t wanted) {
  const std::lock_guard turn(turns[0]);
  if (blas_memory_alloc == nullptr || blas_memory_free == nullptr) {
    if (!has_room_for(kBlasBufferBytes)) return 0;
    // The smallest call that takes a buffer.
    const double factor = 1;
    double side = 1;
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, 1, &factor, 1, &side, 1);
    return 1;
  }
  std::array<void*, kMostTurns> held{};
  std::size_t count = 0;
  while (count < wanted && has_room_for(kBlasBufferBytes)) held[count++] = blas_memory_alloc(0);
  std::for_each_n(held.begin(), count, blas_memory_free);
  return count;
}

/// Must precede a job's work on other threads, which could take the room just after it was found.
void prepare_for_cap() {
  const auto cap = memory_cap();
  if (cap && buffers == 0) {
    const std::size_t cores =
        is_build(OPENBLAS_SEQUENTIAL) ? 1 : std::thread::hardware_concurrency();
    const std::size_t affordable = *cap / kShareOfCap / kBlasBufferBytes;
    buffers = map_buffers(std::clamp<std::size_t>(std::min(cores, affordable), 1, kMostTurns));
  }
  is_capped = cap.has_value();
}

std::unique_lock<std::mutex> take_turn(std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) {
    if (std::unique_lock turn(turns[k], std::try_to_lock); turn) return turn;
  }
  static std::atomic<std::size_t> waits = 0;
  return std::unique_lock(turns[waits++ % count]);
}

}  // namespace

SerialLibraries::SerialLibraries() {
  const std::lock_guard lock(holders_mutex);
  if (holders == 0) {
    prepare_for_cap();
    host_threads = is_build(OPENBLAS_THREAD) ? openblas_get_num_threads() : 1;
    if (host_threads != 1) openblas_set_num_threads(1);
  }
  ++holders;
}

SerialLibraries::~SerialLibraries() {
  const std::lock_guard lock(holders_mutex);
  if (--holders == 0 && host_threads != 1) openblas_set_num_threads(host_threads);
}

LibraryCall::LibraryCall() {
  if (holders == 0) {
    const std::lock_guard lock(holders_mutex);
    prepare_for_cap();
  }
  if (is_capped) {
    if (buffers == 0) {
      throw InputError(
          "the cap on memory leaves no room for the 130 MB that OpenBLAS works in; "
          "raise it (ulimit -v or -d)");
    }
    turn_ = take_turn(buffers);
  } else if (is_build(OPENBLAS_SEQUENTIAL)) {
    turn_ = take_turn(1);
  }
  // CHOLMOD 3 asks for four threads whatever the count; allowing no active level is what stops it.
  // OpenBLAS goes by the count alone, and would wait for ever for threads that it was not given.
  if (omp_get_max_threads == nullptr) return;
  openmp_threads_ = omp_get_max_threads();
  openmp_levels_ = omp_get_max_active_levels();
  omp_set_num_threads(1);
  omp_set_max_active_levels(0);
}

LibraryCall::~LibraryCall() {
  if (omp_get_max_threads == nullptr) return;
  omp_set_num_threads(openmp_threads_);
  omp_set_max_active_levels(openmp_levels_);
}

}  // namespace sonclust::detail
