#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include <sonclust/cone_kind.hpp>

namespace sonclust {

/// The second-order cone program
///
///     minimise  1/2 x'Px + c'x + constant   subject to  Ax + s = b,  s in the cones.
///
/// Sparse entries may come in any order, and repeated ones are summed. Every number is finite,
/// except that b may be +infinity in a non-negative row, which then constrains nothing. Nor
/// does such a row whose b is 1e100 times its largest coefficient, or more.
struct ConeProgram {
  /// Positive semidefinite, given whole or as either triangle. Left empty, it is zero.
  Eigen::SparseMatrix<double> P = {};
  Eigen::VectorXd c = {};  ///< One entry for each variable.
  /// A row for each entry of b and a column for each of c. With no rows it may be left empty.
  Eigen::SparseMatrix<double> A = {};
  Eigen::VectorXd b = {};
  std::vector<Cone> cones = {};  ///< They cover the rows in order.
  double constant = 0;
};

/// Throws InputError, naming the entry, if the program breaks a rule stated above. Whether P is
/// positive semidefinite takes a factorisation, and is left to the solver.
void validate(const ConeProgram& program);

}  // namespace sonclust
