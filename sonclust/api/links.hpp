#pragma once

#include <vector>

#include <sonclust/model.hpp>

namespace sonclust::detail {

/// Edges that say which rows are neighbours: the model's own, or those of `knn` if it joins all
/// pairs alike. The first row of a merged group has an edge of weight 0 to each of the others.
std::vector<Edge> neighbour_links(const Model& model, int threads);

}  // namespace sonclust::detail
