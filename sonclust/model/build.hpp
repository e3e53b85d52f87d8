#pragma once

#include <optional>
#include <span>

#include <sonclust/make_model.hpp>

#include "sonclust/model/auto_graph.hpp"

namespace sonclust::detail {

/// A model, and what was found on the way to it.
struct BuiltModel {
  Model model = {};
  GraphKind graph = GraphKind::knn;  ///< Never `best`, but what that chose.
  int neighbors = 0;                 ///< The size of a neighbourhood, in a graph that has them.
  /// The graph, if it was chosen from the data and is to be kept. Choosing a count needs it again.
  std::optional<AutoGraph> auto_graph = {};
};

/// The public make_model(), on these threads. On a grid, `pixels` has the place of each row.
BuiltModel build_model(Matrix points, const ModelOptions& options, std::span<const int> pixels,
                       bool keeps_auto_graph, Workers& workers);

}  // namespace sonclust::detail
