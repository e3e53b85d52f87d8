#include "sonclust/graph/rotation.hpp"

#include <cblas.h>

#include <algorithm>

#include "solver/library_threads.hpp"
#include "sonclust/graph/far_edges.hpp"

extern "C" void dgeqrf_(const blasint* rows, const blasint* columns, double* matrix,
                        const blasint* stride, double* reflectors, double* work,
                        const blasint* work_size, blasint* info);
extern "C" void dorgqr_(const blasint* rows, const blasint* columns, const blasint* count,
                        double* matrix, const blasint* stride, const double* reflectors,
                        double* work, const blasint* work_size, blasint* info);

namespace sonclust::detail {
namespace {

constexpr blasint kPanelWidth = 64;

/// Replaces `count` rows by an orthonormal basis of a space that holds them. To LAPACK they are the
/// columns of a QR factorisation, which cannot fail.
void orthonormalize(std::vector<double>& rows, blasint count, blasint length) {
  const blasint work_size = kPanelWidth * count;
  std::vector<double> reflectors(count);
  std::vector<double> work(work_size);
  blasint info = 0;
  const LibraryCall call;
  dgeqrf_(&length, &count, rows.data(), &length, reflectors.data(), work.data(), &work_size, &info);
  dorgqr_(&length, &count, &count, rows.data(), &length, reflectors.data(), work.data(), &work_size,
          &info);
}

}  // namespace

bool Rotation::shrinks(const Problem& problem) {
  // Rotating in double would spread the rounding of a huge coordinate over all the others.
  return problem.nodes() > 1 && problem.nodes() < problem.dimension &&
         find_long_edges(problem).empty();
}

Rotation::Rotation(const Problem& problem)
    : dimension_(problem.dimension),
      origin_(problem.points.end() - dimension_, problem.points.end()),
      rotated_{problem.nodes() - 1,   problem.graph,        {},
               problem.weights,       problem.edge_weights, problem.strength,
               problem.multiplicative} {
  const int rank = rotated_.dimension;
  std::vector<double> offsets(problem.points.size());
  for (std::size_t at = 0; at < offsets.size(); ++at) {
    offsets[at] = difference<double>(problem.points[at], origin_[at % dimension_]);
  }
  basis_.assign(offsets.begin(), offsets.end() - dimension_);
  orthonormalize(basis_, rank, dimension_);
  std::vector<double> turned(Index{problem.nodes()} * rank);
  const LibraryCall call;
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, problem.nodes(), rank, dimension_, 1,
              offsets.data(), dimension_, basis_.data(), dimension_, 0, turned.data(), rank);
  rotated_.points.assign(turned.begin(), turned.end());
}

std::vector<double> Rotation::turn_back(const std::vector<double>& rows) const {
  const int rank = rotated_.dimension;
  const auto count = static_cast<blasint>(rows.size() / rank);
  std::vector<double> turned(Index{count} * dimension_);
  const LibraryCall call;
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, dimension_, rank, 1, rows.data(),
              rank, basis_.data(), dimension_, 0, turned.data(), dimension_);
  return turned;
}

Solution Rotation::undo(const Solution& rotated) const {
  std::vector<double> x(rotated.x.size());
  std::ranges::transform(rotated.x, x.begin(), [](const Extended& v) { return high_part(v); });
  x = turn_back(x);
  Solution solution{rotated.partition, {}, turn_back(rotated.delta), {}};
  solution.x.reserve(x.size());
  for (std::size_t at = 0; at < x.size(); ++at) {
    solution.x.push_back(origin_[at % dimension_] + x[at]);
  }
  return solution;
}

}  // namespace sonclust::detail
