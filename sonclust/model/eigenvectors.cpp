#include "sonclust/model/eigenvectors.hpp"

#include <cblas.h>

#include <algorithm>
#include <cstddef>

#include <sonclust/error.hpp>

#include "solver/library_threads.hpp"

// Fortran takes the length of each character argument at the end.
extern "C" {
void dlatrd_(const char* triangle, const blasint* order, const blasint* count, double* matrix,
             const blasint* stride, double* beside, double* factors, double* update,
             const blasint* update_stride, std::size_t);
void dstedc_(const char* job, const blasint* order, double* diagonal, double* beside,
             double* vectors, const blasint* stride, double* work, const blasint* work_size,
             blasint* whole_work, const blasint* whole_work_size, blasint* info, std::size_t);
void dormtr_(const char* side, const char* triangle, const char* transpose, const blasint* rows,
             const blasint* columns, double* reflectors, const blasint* stride,
             const double* factors, double* target, const blasint* target_stride, double* work,
             const blasint* work_size, blasint* info, std::size_t, std::size_t, std::size_t);
}

namespace sonclust::detail {
namespace {

constexpr blasint kPanel = 32;
constexpr Index kVectorsInStep = 256;

/// Q' A Q, where Q is the product of the Householder reflections that stay in A.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;
  std::vector<double> factors;  // Of the reflections.
};

/// LAPACK stores by columns, so its entry (i, j) is a(j, i) here.
Tridiagonal reduce(Matrix& a, Workers& workers) {
  const auto n = static_cast<blasint>(a.rows());
  Tridiagonal t{std::vector<double>(n), std::vector<double>(n), std::vector<double>(n)};
  std::vector<double> update(Index{n} * kPanel);
  for (blasint done = 0; done < n; done += kPanel) {
    workers.checkpoint();
    const blasint order = n - done;
    const blasint count = std::min(kPanel, order);
    const LibraryCall call;
    dlatrd_("L", &order, &count, &a(done, done), &n, &t.beside[done], &t.factors[done],
            update.data(), &n, 1);
    if (order > count) {
      cblas_dsyr2k(CblasColMajor, CblasLower, CblasNoTrans, order - count, count, -1,
                   &a(done, done + count), n, &update[count], n, 1, &a(done + count, done + count),
                   n);
    }
    for (Index j = done; j < done + count; ++j) t.diagonal[j] = a(j, j);
  }
  return t;
}

/// Replaces the diagonal by the eigenvalues, and returns a row for each eigenvector.
Matrix diagonalize(Tridiagonal& t) {
  const auto n = static_cast<blasint>(t.diagonal.size());
  Matrix vectors(n, n);
  std::vector<double> work(1 + 4 * Index{n} + Index{n} * n);
  std::vector<blasint> whole_work(3 + 5 * Index{n});
  const auto work_size = static_cast<blasint>(work.size());
  const auto whole_work_size = static_cast<blasint>(whole_work.size());
  blasint info = 0;
  const LibraryCall call;
  dstedc_("I", &n, t.diagonal.data(), t.beside.data(), vectors.values().data(), &n, work.data(),
          &work_size, whole_work.data(), &whole_work_size, &info, 1);
  if (info != 0) throw InputError("LAPACK could not find the eigenvalues; use fewer rows");
  return vectors;
}

}  // namespace

Eigenpairs largest_eigenpairs(Matrix symmetric,
                              const std::function<Index(std::span<const double>)>& count,
                              Workers& workers) {
  const auto n = static_cast<blasint>(symmetric.rows());
  Tridiagonal t = reduce(symmetric, workers);
  const Matrix all = diagonalize(t);
  const Index wanted = count(t.diagonal);
  const std::span<const double> last = all.values().last(wanted * n);
  Eigenpairs pairs{{t.diagonal.end() - wanted, t.diagonal.end()},
                   {wanted, n, {last.begin(), last.end()}}};
  std::vector<double> work(4 * kPanel * kVectorsInStep);
  const auto work_size = static_cast<blasint>(work.size());
  for (Index first = 0; first < wanted; first += kVectorsInStep) {
    workers.checkpoint();
    const auto columns = static_cast<blasint>(std::min(kVectorsInStep, wanted - first));
    blasint info = 0;
    const LibraryCall call;
    dormtr_("L", "L", "N", &n, &columns, symmetric.values().data(), &n, t.factors.data(),
            &pairs.vectors(first, 0), &n, work.data(), &work_size, &info, 1, 1, 1);
  }
  return pairs;
}

}  // namespace sonclust::detail
