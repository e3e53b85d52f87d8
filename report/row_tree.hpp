#pragma once

#include <vector>

#include <sonclust/cluster.hpp>

namespace sonclust::detail {

/// A binary tree of the rows in which each cluster is a branch. Within the clusters, and then
/// between them, it is the forecast of the order in which they fuse as lambda grows. That is not
/// proved, but it costs a few passes over the graph, where a path costs many searches.
struct RowTree {
  struct Node {
    int first = 0;  ///< Its rows are those of `order` from here on.
    int rows = 1;
    int left = -1;  ///< A leaf has no children.
    int right = -1;
    bool joins_clusters = false;
    bool is_linked = true;  ///< Whether any edge joins its children.
  };

  std::vector<Node> nodes;  ///< A leaf for each row, and then the joins in their order.
  std::vector<int> order;
};

RowTree make_row_tree(const Model& model, const Clustering& clustering, int threads);

}  // namespace sonclust::detail
