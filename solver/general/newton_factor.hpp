#pragma once

#include <span>
#include <vector>

#include "solver/cholmod_session.hpp"
#include "solver/general/elimination.hpp"
#include "solver/general/newton_matrix.hpp"

namespace sonclust::detail::general {

/// A factorisation of a regularised Newton matrix.
class NewtonFactor {
 public:
  /// Throws InputError if the factor would not fit in memory.
  NewtonFactor(const NewtonMatrix& matrix, NewtonForm form);

  /// Moves each node's diagonal entry away from 0 by its shift, and each diagonal entry of the
  /// Schur complement by a further share of itself. False if the factorisation broke down.
  bool factorize(std::span<const double> shifts, double share);
  void solve(std::span<double> side);
  /// LDL' carries on past a pivot that rounding has given the wrong sign.
  bool pivots_have_their_signs();

 private:
  void place_entries();
  void scale_panels(std::span<const double> shifts);
  void multiply_wide_panels();
  void assemble(std::span<const double> shifts, double share);
  void subtract_panel(int index, int place);
  double sign_of(const Panel& panel) const;

  const NewtonMatrix& matrix_;
  Elimination plan_;
  SparseColumns panels_by_row_;
  double complement_sign_ = 1;  // CHOLMOD gets the complement times this.

  // The complement's values, and then each panel's, column by column, over the root of its pivot.
  std::vector<double> values_;
  std::vector<Index> panel_starts_;
  std::vector<Index> destinations_;  // In values_, for each entry of the matrix.
  std::vector<double> inverse_roots_;
  std::vector<double> products_;  // B B' for each wide panel B.
  std::vector<Index> product_starts_;
  std::vector<double> column_;
  std::vector<double> gathered_;
  CholmodSession cholmod_;
};

}  // namespace sonclust::detail::general
