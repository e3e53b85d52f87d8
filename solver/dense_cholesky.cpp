#include "solver/dense_cholesky.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

#include "solver/library_threads.hpp"

extern "C" void dpotrf_(const char* triangle, const blasint* order, double* matrix,
                        const blasint* stride, blasint* info, std::size_t triangle_length);

namespace sonclust::detail {
namespace {

/// Wide enough for BLAS to run near its peak, and narrow enough to give every thread some panels.
blasint panel_width(Index order) { return order < 3000 ? 128 : 256; }

bool factor_block(double* block, blasint size, blasint stride) {
  const LibraryCall call;
  blasint info = 0;
  dpotrf_("L", &size, block, &stride, &info, 1);
  return info == 0;
}

}  // namespace

// LAPACK factors each diagonal block. The updates, which are nearly all the work, are dealt out to
// our own threads a panel at a time, so that OpenBLAS needs no pool.
bool dense_factorize(std::span<double> matrix, Index order, Workers& workers) {
  const auto n = static_cast<blasint>(order);
  const blasint width = panel_width(order);
  const auto at = [&](Index row, Index column) { return matrix.data() + column * order + row; };
  for (blasint first = 0; first < n; first += width) {
    const blasint size = std::min(width, n - first);
    workers.checkpoint();
    if (!factor_block(at(first, first), size, n)) return false;
    const blasint next = first + size;
    const Index panels = (n - next + width - 1) / width;
    workers.run(panels, [&](Index panel) {
      const auto row = static_cast<blasint>(next + panel * width);
      const LibraryCall call;
      cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                  std::min(width, n - row), size, 1, at(first, first), n, at(row, first), n);
    });
    workers.run(panels, [&](Index panel) {
      const auto column = static_cast<blasint>(next + panel * width);
      const LibraryCall call;
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n - column, std::min(width, n - column),
                  size, -1, at(column, first), n, at(column, first), n, 1, at(column, column), n);
    });
  }
  for (Index k = 0; k < order; ++k) {
    if (!std::isfinite(*at(k, k))) return false;
  }
  return true;
}

void dense_solve(std::span<const double> factor, Index order, std::span<double> sides) {
  if (sides.empty()) return;
  const auto n = static_cast<blasint>(order);
  const auto count = static_cast<blasint>(std::ssize(sides) / order);
  const LibraryCall call;
  if (count == 1) {
    for (const auto transpose : {CblasNoTrans, CblasTrans}) {
      cblas_dtrsv(CblasColMajor, CblasLower, transpose, CblasNonUnit, n, factor.data(), n,
                  sides.data(), 1);
    }
    return;
  }
  // To column-major BLAS the sides look transposed, so the factors act from the right.
  for (const auto transpose : {CblasTrans, CblasNoTrans}) {
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, transpose, CblasNonUnit, count, n, 1,
                factor.data(), n, sides.data(), count);
  }
}

}  // namespace sonclust::detail
