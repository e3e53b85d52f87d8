#pragma once

#include <vector>

#include "sonclust/model/relief.hpp"

namespace sonclust::detail {

/// The graph that is chosen from the data, on the points of its canonical form.
struct AutoGraph {
  PointSet points;
  std::vector<int> point_of_row;
  NeighborLists lists;
  Relief relief;            ///< Empty if there is one point.
  std::vector<Edge> pairs;  ///< With affinities of at most 1. They connect all points.
  double dimension = 1;     ///< Of the surface that the points lie on.
};

/// The size of a neighbourhood among this many points.
int auto_neighbors(int points);

AutoGraph make_auto_graph(const Matrix& data, Workers& workers);

}  // namespace sonclust::detail
