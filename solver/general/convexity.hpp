#pragma once

#include <optional>
#include <vector>

#include "socp/sparse_columns.hpp"
#include "solver/general/newton_factor.hpp"

namespace sonclust::detail::general {

/// Tests one matrix P after another, and keeps its analysis while their pattern is the same.
class ConvexityTest {
 public:
  /// Throws InputError unless the symmetric matrix P, given whole, is positive semidefinite up to
  /// rounding. With noise_in(p) added to its diagonal, and scaled to a unit diagonal, it must
  /// become positive definite when 5e-6 of each row's absolute sum is added to the diagonal.
  void require_convex(const SparseColumns& p);

 private:
  void scale_to_unit_diagonal(const SparseColumns& p);

  std::vector<double> inverse_roots_;
  std::vector<double> diagonal_;
  SparseColumns lower_;
  SparseColumns analysed_;  // A pattern alone.
  std::vector<double> floors_;
  std::optional<NewtonFactor> factor_;
};

}  // namespace sonclust::detail::general
