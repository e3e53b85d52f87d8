#pragma once

namespace sonclust::detail {

/// While one of these lives, OpenBLAS and CHOLMOD's OpenMP loops stay on the calling thread. Their
/// pools spin between calls and would fight our Workers for the cores, and their rounding would
/// depend on the number of threads. The host's settings come back when the last one ends.
class SerialLibraries {
 public:
  SerialLibraries();
  SerialLibraries(const SerialLibraries&) = delete;
  SerialLibraries& operator=(const SerialLibraries&) = delete;
  ~SerialLibraries();

 private:
  int openmp_levels_ = 0;
};

}  // namespace sonclust::detail
