#pragma once

#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// A rotated cone that was written as the second-order cone (u + v/2, u - v/2, ...), as modelling
/// languages write x^2 <= t. When u and v differ greatly, every sum with those two rows rounds the
/// smaller away.
struct Disguise {
  int head = 0;  ///< The cone's first row.
  int twin = 0;  ///< The row whose coefficients are the head's, but for their signs.
};

/// Rewrites each such cone as the rotated cone (u, v, ...). No coefficient is rounded.
std::vector<Disguise> remove_disguises(ProgramData& data);

/// Takes s and z back to the rows as they were written.
void restore_disguises(const std::vector<Disguise>& disguises, UserPoint& point);

}  // namespace sonclust::detail::general
