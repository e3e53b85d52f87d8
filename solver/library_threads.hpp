#pragma once

#include <mutex>

namespace sonclust::detail {

// The pools of OpenBLAS and of CHOLMOD's OpenMP loops spin between calls and would fight our
// Workers for the cores, and their rounding would depend on the number of threads. So every call
// into those libraries stays on the thread that makes it. Each build of OpenBLAS needs its own
// measure.

/// Holds the pthread build, whose setting is one for the process, to one thread. The host's setting
/// comes back when the last of these ends. Changing it is slow, so one should span a whole job.
/// Under a cap on memory it also makes OpenBLAS map its buffers, before the job fills the room.
class SerialLibraries {
 public:
  SerialLibraries();
  SerialLibraries(const SerialLibraries&) = delete;
  SerialLibraries& operator=(const SerialLibraries&) = delete;
  ~SerialLibraries();
};

/// Must surround each call of BLAS, LAPACK or of CHOLMOD's numerical routines, and no wait for a
/// thread. OpenMP has its settings for each thread; and the serial build may not be entered by two
/// at once. Under a cap on memory no more threads enter than there are buffers, and if there is
/// none this throws InputError. One must not be made inside another.
class LibraryCall {
 public:
  LibraryCall();
  LibraryCall(const LibraryCall&) = delete;
  LibraryCall& operator=(const LibraryCall&) = delete;
  ~LibraryCall();

 private:
  std::unique_lock<std::mutex> turn_;
  int openmp_threads_ = 0;
  int openmp_levels_ = 0;
};

}  // namespace sonclust::detail
