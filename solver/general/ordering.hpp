#pragma once

#include <vector>

#include "base/lists.hpp"
#include "solver/general/separator.hpp"

namespace sonclust::detail::general {

/// The nodes in an order that keeps the Cholesky factor sparse: by approximate minimum degree, or
/// by nested dissection where the factor is dear and that makes it cheaper. Each subtree of the
/// elimination tree is consecutive. Throws InputError if the factor would not fit in memory.
std::vector<int> fill_reducing_order(const PackedGraph& graph);

struct Tree {
  std::vector<int> parents;  ///< -1 at a root.
  std::vector<int> heights;  ///< The entries of each column, with its diagonal.
};

/// The elimination tree of the columns from `first` on. The seeds of a row are the columns in which
/// the matrix itself has an entry left of the diagonal.
Tree elimination_tree(const Lists<int>& seeds, int first);

}  // namespace sonclust::detail::general
