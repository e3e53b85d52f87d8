#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/workers.hpp"

namespace sonclust::detail {

/// The inner products of some vectors, which is their Gram matrix. It is never stored whole.
struct Gram {
  std::vector<double> diagonal;
  /// For each vector, the squared length to which its rounding errors are in proportion.
  std::vector<double> scales;
  /// Writes the products of one vector with all. Several threads call it at once.
  std::function<void(int vector, std::span<double> products)> column;
};

struct GramFactor {
  /// A row for each vector: its coordinates in an orthonormal basis of their span.
  Matrix coordinates;
  /// The vectors that gave the axes, in order. Their rows form a lower triangle.
  std::vector<int> pivots;
  /// Whether the products were further than rounding from those of any vectors, so that the work
  /// was given up and the two fields above are empty.
  bool is_indefinite = false;
};

/// Cholesky's method with pivoting. It takes time n r^2 for n vectors of rank r, and stops when
/// each vector's remainder is as small as rounding beside its own scale. LAPACK's dpstrf measures
/// all of them against the longest, so that one long vector would erase the others.
GramFactor factor_gram(const Gram& gram, Workers& workers);

/// Throws InputError if clustering this many rows in so many coordinates would not fit in memory.
void require_memory_to_embed(Index rows, Index coordinates, const std::string& what);

}  // namespace sonclust::detail
