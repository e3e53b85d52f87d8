#pragma once

#include <span>
#include <vector>

#include <sonclust/cone_settings.hpp>

#include "base/lists.hpp"
#include "solver/general/newton_matrix.hpp"

namespace sonclust::detail::general {

constexpr int kWidestPanel = 192;  ///< Keeps a panel in the cache while it is multiplied.

/// Nodes that are not neighbours of each other, and have the same neighbours or nearly so.
struct Panel {
  Range members;    ///< In Elimination::order.
  Index first_row;  ///< In Elimination::panel_rows.
  int height;
};

/// The order in which a Newton matrix is factored. The panels go first. What they leave, the Schur
/// complement, gets a fill-reducing order.
struct Elimination {
  std::vector<int> order;     ///< The node at each position.
  std::vector<int> position;  ///< Its inverse.
  std::vector<Panel> panels;
  std::vector<int> panel_rows;  ///< Positions, rising within each panel.

  /// The position at which the complement begins.
  int in_panels() const { return panels.empty() ? 0 : panels.back().members.end(); }
  std::span<const int> rows_of(const Panel& panel) const {
    return std::span(panel_rows).subspan(panel.first_row, panel.height);
  }
};

/// Throws InputError if the factor would not fit in memory.
Elimination plan_elimination(const NewtonMatrix& matrix, NewtonForm form);

/// The same for any symmetric matrix with this strict lower triangle.
Elimination plan_without_panels(const SparseColumns& lower, int order);

}  // namespace sonclust::detail::general
