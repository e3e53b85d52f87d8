#pragma once

#include <vector>

#include <sonclust/cone_kind.hpp>

#include "socp/sparse_columns.hpp"

namespace sonclust {
struct ConeProgram;
}

namespace sonclust::detail {

/// The numbers of a valid ConeProgram, with one way to write each matrix, and without Eigen.
struct ProgramData {
  SparseColumns p;  ///< Both triangles, with a column for each variable.
  std::vector<double> c;
  SparseColumns a;
  std::vector<double> b;
  std::vector<Cone> cones;
  double constant = 0;

  int variables() const { return static_cast<int>(c.size()); }
  int rows() const { return static_cast<int>(b.size()); }
};

/// The size up to which an entry of P may be nothing but a rounding error.
double noise_in(const SparseColumns& p);

/// Checks and copies one program after another, in storage that it keeps.
class ProgramChecker {
 public:
  /// Throws InputError if the program is not valid. The result lasts until the next call.
  const ProgramData& check(const ConeProgram& program);

 private:
  void make_p_whole();
  void clear_noise_of_p();

  ProgramData data_;
  SparseColumns given_p_;  // What data_.p was made from, if has_p_.
  bool has_p_ = false;
  SparseColumns mirror_;
  std::vector<double> roots_;  // Of P's diagonal, with 0 for a negative entry.
};

/// Throws InputError if the program is not valid.
ProgramData checked_copy(const ConeProgram& program);

}  // namespace sonclust::detail
