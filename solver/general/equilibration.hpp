#pragma once

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// What the scaling tries to bring near 1.
enum class Balance {
  matrix,              ///< The entries of A; then b and c are each scaled as a whole.
  matrix_and_offsets,  ///< The entries of A, b and c alike, for when b or c spans many decades.
  offsets,             ///< Only b and c, as wholes: for a form that is in fitted units.
  none,                ///< Nothing: for when the user's own units were better than they looked.
};

/// Rescales the nodes by powers of two, all nodes of a cone alike.
void equilibrate(StandardForm& form, Balance balance);

/// Scales down each inequality whose offset is so large that it is unlikely ever to bind, such as
/// x <= 1e20. Its slack would otherwise dwarf every other one.
void shrink_loose_bounds(StandardForm& form);

}  // namespace sonclust::detail::general
