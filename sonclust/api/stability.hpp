#pragma once

#include <span>

#include <sonclust/fit.hpp>

#include "sonclust/model/given_lists.hpp"

namespace sonclust::detail {

/// Whether a graph of this kind is given, and does not follow from the points.
bool is_fixed(GraphKind graph);

/// What a refit needs of the way to the model, beyond the request.
struct ModelSources {
  GivenLists neighbor_lists;
  std::vector<Edge> fixed_edges;  ///< Those of a fixed graph, before any reweighting.
};

/// Sets Fit::stability, and adds a notice if a limit leaves refits undone. `spent` seconds of the
/// request's time limit have passed.
void add_stability(Fit& fitted, const Request& request, const ModelSources& sources, double spent);

}  // namespace sonclust::detail
