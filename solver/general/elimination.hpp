#pragma once

#include <span>
#include <vector>

#include <sonclust/cone_settings.hpp>

#include "solver/cholmod_session.hpp"
#include "solver/general/newton_matrix.hpp"

namespace sonclust::detail::general {

/// Eliminated nodes of one sign that share their neighbours, or nearly so: a dense block.
struct Panel {
  Range members;    ///< In Elimination::eliminated.
  Index first_row;  ///< In Elimination::panel_rows.
  int height;
};

/// How a Newton matrix is to be factored. Nodes that are not neighbours of each other go first, in
/// one pass. CHOLMOD factors what is left, the Schur complement, whose nodes are numbered in the
/// order of their elimination. If they all have one sign it is definite: the normal equations.
struct Elimination {
  std::vector<int> eliminated;
  std::vector<Panel> panels;
  std::vector<int> panel_rows;  ///< Positions in `kept`, rising within each panel.
  std::vector<int> kept;
  SymmetricPattern complement;
  bool definite = false;
  bool supernodal = false;
  double factor_entries = 0;
  double flops = 0;

  std::span<const int> rows_of(const Panel& panel) const {
    return std::span(panel_rows).subspan(panel.first_row, panel.height);
  }
};

Elimination plan_elimination(const NewtonMatrix& matrix, NewtonForm form);

/// For each node of the complement, the panels that touch it. An entry's value is the node's place
/// among the panel's rows.
SparseColumns panels_by_row(const Elimination& plan);

}  // namespace sonclust::detail::general
