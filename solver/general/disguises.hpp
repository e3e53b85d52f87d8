#pragma once

#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// The rotated cones that were written as the second-order cone (u + v/2, u - v/2, ...), as
/// modelling languages write x^2 <= t. When u and v differ greatly, every sum with those two rows
/// rounds the smaller away.
class Disguises {
 public:
  /// Rewrites each such cone as the rotated cone (u, v, ...). No coefficient is rounded.
  void remove_from(ProgramData& data);
  /// Takes s and z back to the rows as they were written.
  void restore(UserPoint& point) const;
  /// The opposite, for z alone.
  void remove_from(std::span<double> z) const;

 private:
  struct Disguise {
    int head;  // The cone's first row.
    int twin;  // The row whose coefficients are the head's, but for their signs.
  };
  struct Row {
    int head = 0;     // Of its cone.
    int entries = 0;  // Non-zero ones.
    int matches = 0;  // Those that equal the head's, but for their signs.
    int moves_to = 0;
    bool is_mixed = false;
  };

  void compare_rows_with_heads(const ProgramData& data);
  bool is_twin(const ProgramData& data, int i) const;
  void unmix(const SparseColumns& a);

  std::vector<Disguise> found_;
  std::vector<Row> rows_;
  SparseColumns unmixed_;
};

}  // namespace sonclust::detail::general
