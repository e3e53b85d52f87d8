#pragma once

#include <span>
#include <vector>

#include <sonclust/path.hpp>

namespace sonclust::detail {

/// The tree of a path, with a many-way fusion as one node.
struct Hierarchy {
  struct Node {
    int first = 0;  ///< Its rows are those of `order` from `first` up to `end`.
    int end = 0;
    double height = 0;
    int first_child = 0;  ///< Its children are consecutive nodes, and come after it.
    int children = 0;
    bool is_bridged = false;  ///< Whether a fusion has joined children that share no island.

    int rows() const { return end - first; }
  };

  std::vector<Node> nodes;   ///< The root is the first.
  std::vector<int> order;    ///< The rows, arranged so that no branches cross.
  bool has_split = false;    ///< Whether rows that were together came apart.
  bool forced_root = false;  ///< Whether the root joins what no level does.
};

/// Throws InputError unless the result has a label in range for each row of the model.
void check_belongs(const Model& model, const Clustering& clustering);

/// The certified levels, checked to belong to the model and to come by rising lambda.
std::vector<const Clustering*> certified_levels(const Model& model, const Path& path);

/// As make_tree() describes it. `islands` are those of the Path.
Hierarchy make_hierarchy(const Model& model, std::span<const Clustering* const> levels,
                         std::span<const int> islands);

}  // namespace sonclust::detail
