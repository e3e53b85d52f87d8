#pragma once

#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust {

/// An edge between two rows.
struct Edge {
  int i = 0;
  int j = 0;
  double weight = 0;

  friend bool operator==(const Edge&, const Edge&) = default;
};

/// The data of the clustering problem
///
///     minimise  1/2 sum_i r_i |x_i - a_i|^2 + lambda sum_{e=(i,j)} w_e |x_i - x_j|.
///
/// A cluster is a connected component of the edges whose ends coincide in the exact minimiser.
/// Every claim is about exactly these doubles. make_model() builds one from a table.
struct Model {
  Matrix points;                ///< a: one finite row for each input row.
  std::vector<double> weights;  ///< r: positive and finite, one for each row.

  /// Whether the graph is the complete one with w_ij = r_i r_j, the exact products. Its edges are
  /// not stored; they are numbered in the order (0,1), (0,2), ..., (1,2), ...
  bool multiplicative = false;
  /// Otherwise the edges: i < j, sorted by (i, j), none repeated, weights positive and finite.
  std::vector<Edge> edges;

  /// Empty, or for each row the first row of its group. A group is a set of identical rows that
  /// count as one point, whose weight is their exact sum; only its first row has edges.
  /// A multiplicative model has no groups.
  std::vector<int> merged_into;

  friend bool operator==(const Model&, const Model&) = default;
};

/// Throws InputError, naming the row or the edge, if the model breaks a rule stated above.
void validate(const Model& model);

/// The number of edges, stored or not.
Index edge_count(const Model& model);

}  // namespace sonclust
