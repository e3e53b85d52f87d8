#pragma once

#include <vector>

#include "solver/general/elimination.hpp"

namespace sonclust::detail::general {

/// Consecutive columns of a factor, stored as a dense block, column by column. It is a panel, or
/// else a supernode, whose first rows are its own columns.
struct Block {
  Range columns;
  int height = 0;
  int own_rows = 0;       ///< 0 in a panel, which has nothing between its columns.
  Index first_row = 0;    ///< In FactorPattern::rows.
  Index first_value = 0;  ///< In the factor's values.
};

/// Those rows of an earlier block that are columns of the supernode to be updated.
struct Update {
  int source = 0;
  Range rows;  ///< Counted from the top of the source.
};

/// Where the entries of the factor L lie. Rows and columns are positions in the elimination.
struct FactorPattern {
  std::vector<int> order;  ///< The node at each position.
  std::vector<Block> blocks;
  std::vector<int> rows;
  Lists<Update> updates;            ///< For each block.
  std::vector<Index> destinations;  ///< In the values, for each entry of the matrix.
  Index values = 0;
};

/// For a symmetric matrix with this strict lower triangle.
FactorPattern find_factor_pattern(const SparseColumns& lower, Elimination plan);

}  // namespace sonclust::detail::general
