#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <sonclust/data.hpp>
#include <sonclust/notice.hpp>

#include "base/workers.hpp"

// Coordinates for rows that come without them: a matrix of distances, or a wide sparse matrix. The
// proof is then about these coordinates, so each embedding says how far they can be from the data.
namespace sonclust::detail {

struct Embedding {
  Matrix points;  ///< Rows that were identical are so here. Their order does not affect the values.
  std::vector<Notice> notices;
  /// Takes rows of these coordinates back to the columns of the data, if the data has any.
  std::function<Matrix(const Matrix&)> restore = {};
};

/// Makes the matrix exactly symmetric, with a zero diagonal and nothing negative. Throws
/// InputError, naming the cell, unless it was so already to within rounding.
void repair_distances(Matrix& distances, Workers& workers);

enum class Scaling {
  quickest,   ///< Cholesky's method if the distances are those of some points, and else classical.
  classical,  ///< Classical multidimensional scaling, by eigenvectors.
};

/// Points for these rows of a repaired matrix, with nearly those distances between them.
Embedding embed_distances(const Matrix& distances, std::span<const int> rows, Scaling scaling,
                          Workers& workers);

/// Points with the distances of these rows, in no more coordinates than there are rows. The matrix
/// is as tidy_rows() leaves it.
Embedding embed_sparse(const SparseMatrix& matrix, Workers& workers);

/// A warning if two rows have become one point, although `are_equal` says that they differ.
std::optional<Notice> find_collapsed_rows(const Matrix& points,
                                          const std::function<bool(int, int)>& are_equal);

/// A squared distance in a certificate may differ from the data's by this share of itself, plus
/// the second share of the squared distances of its two rows from the middle of the data.
constexpr double kToleranceOfDistance = 1e-6;
constexpr double kToleranceOfPosition = 1e-10;

/// Why the stored points are not the others after a rigid motion, within that tolerance; or nothing
/// if they are. Both have the same number of rows.
std::optional<Message> compare_distances(const Matrix& stored, const Matrix& points,
                                         Workers& workers);

}  // namespace sonclust::detail
