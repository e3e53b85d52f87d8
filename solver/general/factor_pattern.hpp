#pragma once

#include <vector>

#include "solver/general/elimination.hpp"

namespace sonclust::detail::general {

constexpr int kWidestSupernode = 96;
/// A supernode with more rows than this is a front, whose slices go to different threads.
constexpr int kSliceRows = 256;

constexpr int kMostRowsIfSmall = 10;  ///< Below the block's own.

/// Consecutive columns of a factor, stored as a dense block, column by column. It is a panel, or
/// else a supernode, whose first rows are its own columns.
struct Block {
  Range columns;
  int height = 0;
  int own_rows = 0;       ///< 0 in a panel, which has nothing between its columns.
  Index first_row = 0;    ///< In FactorPattern::rows.
  Index first_value = 0;  ///< In the factor's values.
  /// Whether it is so small that it is quicker to send its products to their places at once, than
  /// to let each later supernode fetch them.
  bool is_small = false;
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
  Lists<Update> updates;  ///< For each block, from those that are not small.
  /// For each small block in turn, the places in the values of the lower triangle of its product.
  std::vector<Index> small_products;
  std::vector<Index> destinations;  ///< In the values, for each entry of the matrix.
  Index values =
      0;  ///< With spare ones, so that four can be read from any entry of a finished block.
};

/// For a symmetric matrix with this strict lower triangle.
FactorPattern find_factor_pattern(const SparseColumns& lower, Elimination plan);

}  // namespace sonclust::detail::general
