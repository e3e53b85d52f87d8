#include "sonclust/model/density.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "base/table_summary.hpp"
#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {
namespace {

constexpr int kMostNeighbors = 50;

/// The median squared distance to the last neighbour, which no outlier can move.
double typical_squared_reach(const NeighborLists& lists, int points) {
  std::vector<double> reaches(points);
  for (int p = 0; p < points; ++p) reaches[p] = lists.of(p).back().squared_distance;
  return std::max(median_of(std::move(reaches)), std::numeric_limits<double>::min());
}

}  // namespace

// A Gaussian kernel, summed over the neighbours alone: at the typical last one it is down to 2%.
// Unlike a power of the spacing it needs no dimension, and a row's own term bounds it from below.
std::vector<double> relative_densities(const Matrix& data, Workers& workers) {
  const std::vector<int> first = first_identical_rows(data);
  const PointSet points = distinct_points(data, first);
  std::vector<double> densities(first.size(), 1);
  if (points.size() == 1) return densities;
  std::vector<double> copies(first.size());
  for (const int row : first) copies[row] += 1;

  const int count = std::min(kMostNeighbors, static_cast<int>(2 * std::sqrt(points.size())));
  const NeighborLists lists = nearest_neighbors(points, count, workers);
  const double squared_reach = typical_squared_reach(lists, points.size());
  for (int p = 0; p < points.size(); ++p) {
    double sum = copies[points.rows[p]];
    for (const Neighbor& neighbor : lists.of(p)) {
      sum += copies[neighbor.row] * std::exp(-4 * neighbor.squared_distance / squared_reach);
    }
    densities[points.rows[p]] = sum;
  }
  for (Index row = 0; row < data.rows(); ++row) densities[row] = densities[first[row]];
  const double mean =
      std::accumulate(densities.begin(), densities.end(), 0.0) / static_cast<double>(data.rows());
  for (double& density : densities) density /= mean;
  return densities;
}

}  // namespace sonclust::detail
