#include "sonclust/model/density.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sonclust::detail {

std::vector<double> relative_densities(const PointSet& points, Workers& workers) {
  const NeighborLists lists = nearest_neighbors(points, 30, workers);
  std::vector<double> densities(points.size(), 1);
  double width = 0;
  for (int p = 0; p < points.size() && lists.count() > 0; ++p) {
    width += lists.of(p).back().squared_distance / points.size();
  }
  if (width == 0) return densities;
  for (int p = 0; p < points.size(); ++p) {
    for (const Neighbor& q : lists.of(p)) densities[p] += std::exp(-4 * q.squared_distance / width);
  }
  const double mean = std::accumulate(densities.begin(), densities.end(), 0.0) / points.size();
  for (double& density : densities) density /= mean;
  return densities;
}

}  // namespace sonclust::detail
