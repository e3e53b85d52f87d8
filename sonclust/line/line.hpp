#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <sonclust/certificate.hpp>

#include "base/workers.hpp"
#include "sonclust/graph/extended.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

/// The minimiser on a line, in the model's units.
struct LineSolution {
  Partition partition;          ///< Of the nodes, numbered by first appearance.
  std::vector<Extended> x;      ///< For each node.
  std::vector<Extended> delta;  ///< For each edge.
  std::vector<char> is_branch;  ///< For each edge: is it in its cluster's spanning tree?
  /// Whether some cut through a cluster is full, or all but. No inexact test can then succeed.
  bool has_tie = false;
  /// An edge of such a cut, if rounding the input may have decided whether it holds.
  std::optional<Index> fragile_edge;
};

struct ExactLine;

/// A model in which at most one feature varies, held and solved without rounding. Its nodes are the
/// model's points, in order, and so are its edges.
class Line {
 public:
  /// Nothing, if two features vary. The model must be valid.
  static std::optional<Line> of(const Model& model);

  /// The problem in which the rows with one label are one node, numbered by first appearance.
  Line contracted(std::span<const int> row_labels) const;
  /// Lambda is positive.
  LineSolution solve(double lambda, Workers& workers) const;

  Index feature() const { return feature_; }
  const Graph& graph() const;
  const Partition& node_of_row() const { return node_of_row_; }
  LineWitness witness(const LineSolution& solution) const;

 private:
  Index feature_ = 0;
  Partition node_of_row_;
  std::shared_ptr<const ExactLine> exact_;
};

}  // namespace sonclust::detail
