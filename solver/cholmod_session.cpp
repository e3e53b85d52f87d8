#include "solver/cholmod_session.hpp"

#include <algorithm>
#include <new>
#include <stdexcept>
#include <string>

#include "solver/library_threads.hpp"

namespace sonclust::detail {
namespace {

static_assert(sizeof(SuiteSparse_long) == sizeof(Index));

// CHOLMOD takes its inputs through pointers to non-const, but does not write to them.
cholmod_sparse view(const SymmetricPattern& pattern, const double* values) {
  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = pattern.order();
  matrix.nzmax = pattern.rows.size();
  matrix.p = const_cast<Index*>(pattern.column_starts.data());
  matrix.i = const_cast<Index*>(pattern.rows.data());
  matrix.x = const_cast<double*>(values);
  matrix.stype = -1;
  matrix.itype = CHOLMOD_LONG;
  matrix.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
  matrix.dtype = CHOLMOD_DOUBLE;
  matrix.sorted = matrix.packed = 1;
  return matrix;
}

}  // namespace

CholmodSession::CholmodSession() {
  cholmod_l_start(&common_);
  common_.print = 0;
  common_.quick_return_if_not_posdef = 1;
  // By default CHOLMOD may try METIS too, which seeds rand() and sets signal handlers.
  common_.nmethods = 1;
  common_.method[0].ordering = CHOLMOD_AMD;
}

CholmodSession::~CholmodSession() {
  for (cholmod_dense** dense : {&solution_, &work_y_, &work_e_}) {
    cholmod_l_free_dense(dense, &common_);
  }
  cholmod_l_free_factor(&factor_, &common_);
  cholmod_l_finish(&common_);
}

void CholmodSession::throw_if_fatal() const {
  if (common_.status == CHOLMOD_OUT_OF_MEMORY || common_.status == CHOLMOD_TOO_LARGE) {
    throw std::bad_alloc();
  }
  if (common_.status < CHOLMOD_OK) {
    throw std::logic_error("CHOLMOD refused a call with status " + std::to_string(common_.status));
  }
}

void CholmodSession::analyze(const SymmetricPattern& pattern, std::span<const Index> ordering) {
  if (!ordering.empty()) common_.method[0].ordering = CHOLMOD_GIVEN;
  cholmod_sparse matrix = view(pattern, nullptr);
  cholmod_l_free_factor(&factor_, &common_);
  auto* given = reinterpret_cast<SuiteSparse_long*>(const_cast<Index*>(ordering.data()));
  factor_ = cholmod_l_analyze_p(&matrix, ordering.empty() ? nullptr : given, nullptr, 0, &common_);
  throw_if_fatal();
}

bool CholmodSession::factorize(const SymmetricPattern& pattern, std::span<const double> values) {
  cholmod_sparse matrix = view(pattern, values.data());
  const LibraryCall call;
  cholmod_l_factorize(&matrix, factor_, &common_);
  throw_if_fatal();
  return common_.status != CHOLMOD_NOT_POSDEF && factor_->minor == factor_->n;
}

void CholmodSession::solve(std::span<double> sides) {
  cholmod_dense dense{};
  dense.nrow = dense.d = factor_->n;
  dense.ncol = sides.size() / factor_->n;
  dense.nzmax = sides.size();
  dense.x = sides.data();
  dense.xtype = CHOLMOD_REAL;
  dense.dtype = CHOLMOD_DOUBLE;
  const LibraryCall call;
  cholmod_l_solve2(CHOLMOD_A, factor_, &dense, nullptr, &solution_, nullptr, &work_y_, &work_e_,
                   &common_);
  throw_if_fatal();
  std::copy_n(static_cast<const double*>(solution_->x), sides.size(), sides.begin());
}

}  // namespace sonclust::detail
