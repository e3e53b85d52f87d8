#pragma once

#include <span>
#include <vector>

#include <sonclust/make_model.hpp>

#include "sonclust/model/given_lists.hpp"
#include "sonclust/model/relief.hpp"

namespace sonclust::detail {

/// A graph that is chosen from the data, on the points of its canonical form.
struct AutoGraph {
  PointSet points;  ///< In the coordinates in which neighbours were sought.
  std::vector<int> point_of_row;
  NeighborLists lists;
  /// These connect all points. Each has an *affinity*: its weight over the mean of its points'.
  std::vector<Edge> pairs = {};
  GraphKind kind = GraphKind::automatic;

  // Only for GraphKind::automatic, and more than one point.
  Relief relief = {};
  double dimension = 1;  ///< Of the surface that the points lie on.

  /// Only for GraphKind::diffusion: the points on their principal axes, at their true distances.
  Matrix axes = {};
};

/// The size of a neighbourhood among this many points.
int auto_neighbors(int points);

/// A graph that has its points and their lists, but no pairs yet.
AutoGraph find_neighborhoods(Matrix points, std::vector<int> point_of_row, const GivenLists& given,
                             Workers& workers);

/// The weight of each point, if the heaviest row weighs 1.
std::vector<double> point_weights(const AutoGraph& graph, std::span<const double> row_weights);

/// The graph of GraphKind::automatic.
AutoGraph make_auto_graph(const Matrix& data, const GivenLists& given, Workers& workers);

}  // namespace sonclust::detail
