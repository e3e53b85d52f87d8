#pragma once

#include <span>
#include <vector>

#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {

/// What a preconditioner that treats all directions alike gets most wrong. An open edge is stiff
/// only across itself, so a node with one dominant edge slides along that edge far more easily than
/// such a preconditioner believes. This adds the missing give, node by node.
class SoftAxes {
 public:
  SoftAxes() = default;
  /// `edge_rows` has a row of EdgeEntry for each edge, weighted. It must outlive this.
  SoftAxes(const Graph& graph, int dimension, std::span<const double> diagonal,
           std::span<const double> edge_rows);

  void add_give(std::span<const double> forces, std::span<double> moves) const;

 private:
  struct Axis {
    Index node = 0;
    const double* direction = nullptr;
    double give = 0;
  };

  Index dimension_ = 0;
  std::vector<Axis> axes_;
};

}  // namespace sonclust::detail
