#include "solver/library_threads.hpp"

#include <cblas.h>

#include <mutex>

// Weak, because they exist only if CHOLMOD was built with OpenMP. CHOLMOD 3 asks for four threads
// whatever omp_set_num_threads says; allowing no active parallel level is what stops it.
extern "C" __attribute__((weak)) int omp_get_max_active_levels();
extern "C" __attribute__((weak)) void omp_set_max_active_levels(int levels);

namespace sonclust::detail {
namespace {

// OpenBLAS has one setting for the process; OpenMP has one for each thread.
std::mutex blas_mutex;
int blas_holders = 0;
int host_blas_threads = 1;

}  // namespace

SerialLibraries::SerialLibraries() {
  if (omp_get_max_active_levels != nullptr) {
    openmp_levels_ = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
  }
  const std::lock_guard lock(blas_mutex);
  if (blas_holders++ == 0) {
    host_blas_threads = openblas_get_num_threads();
    openblas_set_num_threads(1);
  }
}

SerialLibraries::~SerialLibraries() {
  if (omp_set_max_active_levels != nullptr) omp_set_max_active_levels(openmp_levels_);
  const std::lock_guard lock(blas_mutex);
  if (--blas_holders == 0) openblas_set_num_threads(host_blas_threads);
}

}  // namespace sonclust::detail
