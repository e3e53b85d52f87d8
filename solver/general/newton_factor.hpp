#pragma once

#include <span>
#include <vector>

#include "solver/general/factor_pattern.hpp"

namespace sonclust::detail::general {

/// A supernodal LDL' of a Newton matrix, which mends its pivots as it meets them.
///
/// CHOLMOD has supernodes only for definite matrices, and regularises only by a shift of the whole
/// diagonal. Such a shift hides every eigenvalue below it. A long chain of constraints has tiny
/// eigenvalues but no small pivot, and here it is factored as it stands.
class NewtonFactor {
 public:
  /// For the pattern of a strict lower triangle, and the sign that each node's pivot is to have.
  NewtonFactor(const SparseColumns& lower, std::span<const double> signs, Elimination plan);

  /// Each pivot gets its node's sign, and at least the size of its floor and of this share of the
  /// terms that it is the sum of. False if one is not finite.
  bool factorize(std::span<const double> lower, std::span<const double> diagonal,
                 std::span<const double> floors, double share);
  bool met_wrong_sign() const { return met_wrong_sign_; }
  void solve(std::span<double> side);
  /// Two sides cost little more than one.
  void solve(std::span<double> side, std::span<double> other);

 private:
  using Two = double __attribute__((vector_size(2 * sizeof(double))));

  template <class Entry>
  void solve_lower(Entry* x, Entry* gathered) const;
  template <class Entry>
  void solve_upper(Entry* x, Entry* gathered) const;
  double* values_of(const Block& block) { return values_.data() + block.first_value; }
  const int* rows_of(const Block& block) const { return pattern_.rows.data() + block.first_row; }
  void apply(Update update, const Block& target);
  void scatter(const double* product, const int* rows, int count, const Block& target);
  void factor_supernode(const Block& block);
  void finish_column(int column, double pivot, double* below, int count);

  FactorPattern pattern_;
  std::vector<double> values_;  // Of L, whose diagonal is 1.
  // For each position:
  std::vector<double> pivots_;
  std::vector<double> inverse_pivots_;
  std::vector<double> signs_;
  std::vector<double> floors_;
  std::vector<double> terms_;  // The sum of the sizes of what went into the pivot.
  std::vector<int> place_;     // Among the rows of the supernode at hand.
  std::vector<double> permuted_;
  std::vector<Two> pairs_;  // The same for two sides, and then room to gather a block's.

  double share_ = 0;
  bool met_wrong_sign_ = false;
  std::vector<double> product_;
  std::vector<double> scaled_;
};

}  // namespace sonclust::detail::general
