#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/workers.hpp"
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
  /// terms that it is the sum of. False if one is not finite. The result does not depend on the
  /// threads.
  bool factorize(std::span<const double> lower, std::span<const double> diagonal,
                 std::span<const double> floors, double share, Workers& workers);
  /// Roughly how many solves a factorisation costs.
  double dearness() const { return dearness_; }
  bool met_wrong_sign() const { return met_wrong_sign_; }
  void solve(std::span<double> side);
  /// Two sides cost little more than one.
  void solve(std::span<double> side, std::span<double> other);

 private:
  using Two = double __attribute__((vector_size(2 * sizeof(double))));

  /// The first columns of a block of L, with their pivots.
  struct Slab {
    const double* values;
    Index stride;
    const int* rows;
    const double* pivots;
    int width;
  };

  double* values_of(const Block& block) { return values_.data() + block.first_value; }
  const int* rows_of(const Block& block) const { return pattern_.rows.data() + block.first_row; }
  Slab slab_of(const Block& block, int width);
  template <int Width>
  void subtract_strip(const Slab& slab, int column, int first, int end, const Block& target);
  void subtract_by_blas(const Slab& slab, Range columns, int first, int end, const Block& target,
                        double* workspace);
  void apply_updates(int index, int first, int end, Index slice);
  double accept_pivot(int column, double pivot);
  template <int Width>
  void eliminate_strip(const Block& block, int strip, int first, int end);
  void eliminate(const Block& block, int first, int end);
  double accept_lone_pivot(const Block& block, int j);
  template <int Rows>
  void send_products(const Block& block, int j, double factor, const Index* places);
  void factor_blocks(Workers& workers);
  void factor_supernode(int index, Workers& workers);
  void factor_front(int index, Workers& workers);

  template <class Entry>
  void solve_in_place(Entry* x) const;

  FactorPattern pattern_;
  std::vector<double> values_;  // Of L, whose diagonal is 1.
  // For each position:
  std::vector<double> pivots_;
  std::vector<double> inverse_pivots_;
  std::vector<double> signs_;
  std::vector<double> floors_;
  std::vector<double> terms_;     // The sum of the sizes of what went into the pivot.
  std::vector<int> place_;        // Among the rows of the supernode at hand.
  std::vector<double> permuted_;  // A side, and then room to gather a block's rows.
  std::vector<Two> pairs_;        // The same for two sides.

  bool uses_blas_ = false;
  double dearness_ = 0;
  double share_ = 0;
  bool met_wrong_sign_ = false;
  std::unique_ptr<double[]>
      workspace_;  // For the products of BLAS, a part for each slice of a front.
};

}  // namespace sonclust::detail::general
