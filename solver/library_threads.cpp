#include "solver/library_threads.hpp"

#include <cblas.h>
#include <pthread.h>

// Weak, because they exist only if CHOLMOD or OpenBLAS was built with OpenMP.
extern "C" {
__attribute__((weak)) int omp_get_max_active_levels();
__attribute__((weak)) void omp_set_max_active_levels(int levels);
__attribute__((weak)) int omp_get_max_threads();
__attribute__((weak)) void omp_set_num_threads(int threads);
}

namespace sonclust::detail {
namespace {

std::mutex holders_mutex;
int holders = 0;
int host_threads = 1;
std::mutex turn_mutex;

void lock_both() { std::lock(holders_mutex, turn_mutex); }
void unlock_both() {
  holders_mutex.unlock();
  turn_mutex.unlock();
}

// A child of fork must not inherit a lock from a thread that it does not have.
[[maybe_unused]] const int fork_handlers = pthread_atfork(lock_both, unlock_both, unlock_both);

bool is_build(int kind) { return openblas_get_parallel() == kind; }

}  // namespace

SerialLibraries::SerialLibraries() {
  if (!is_build(OPENBLAS_THREAD)) return;
  const std::lock_guard lock(holders_mutex);
  if (holders++ > 0) return;
  host_threads = openblas_get_num_threads();
  if (host_threads != 1) openblas_set_num_threads(1);
}

SerialLibraries::~SerialLibraries() {
  if (!is_build(OPENBLAS_THREAD)) return;
  const std::lock_guard lock(holders_mutex);
  if (--holders == 0 && host_threads != 1) openblas_set_num_threads(host_threads);
}

// CHOLMOD 3 asks for four threads whatever the count; allowing no active level is what stops it.
// OpenBLAS goes by the count alone, and would wait for ever for threads that it was not given.
LibraryCall::LibraryCall() {
  if (is_build(OPENBLAS_SEQUENTIAL)) turn_ = std::unique_lock(turn_mutex);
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
