#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/workers.hpp"
#include "sonclust/graph/extended.hpp"

namespace sonclust::detail {

class CholmodSession;

/// A back end that factors symmetric positive definite matrices of one pattern.
template <class Scalar>
class Cholesky {
 public:
  virtual ~Cholesky() = default;
  /// May overwrite the values, which must then stay as they are while the factor is in use.
  virtual bool factorize(std::span<Scalar> values) = 0;
  /// In place. The sides have a row for each unknown, stored row by row.
  virtual void solve(std::span<Scalar> sides) = 0;
};

/// The lower triangle in compressed columns; entries above the diagonal are ignored.
struct SparseLayout {
  std::vector<Index> column_starts;
  std::vector<Index> rows;
  std::vector<Index> order;  ///< Of elimination; empty means as numbered.
};

/// LAPACK, on a full column-major matrix.
std::unique_ptr<Cholesky<double>> make_dense_cholesky(Index order, Workers& workers);
/// CHOLMOD, with this analysis of the pattern if it is not null.
std::unique_ptr<Cholesky<double>> make_sparse_cholesky(SparseLayout layout,
                                                       std::shared_ptr<CholmodSession> analysis);
/// Eigen, since the other two are for double alone.
std::unique_ptr<Cholesky<Extended>> make_extended_cholesky(SparseLayout layout);

}  // namespace sonclust::detail
