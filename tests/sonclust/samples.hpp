#pragma once

#include <vector>

#include <sonclust/cluster.hpp>

namespace sonclust::testing {

/// Gaussian blobs about three centres, the same for a seed on every platform.
Matrix blobs(int points, int dimension, int seed);

/// Weights between 0.5 and 2.
std::vector<double> random_weights(int points, int seed);

Model complete_model(Matrix points, std::vector<double> weights = {});
Model neighbour_model(Matrix points, int neighbors, double phi);

/// The exact solution for points on a line with multiplicative weights. The order of the points is
/// kept, so each feels a constant pull, and x is the isotonic regression of the pulled points.
struct LineSolution {
  std::vector<int> labels;
  std::vector<double> x;  ///< For each row.
};
LineSolution solve_on_line(const Model& model, double lambda);

/// The values of lambda at which that solution fuses clusters, in rising order.
std::vector<double> fusions_on_line(const Model& model);

/// Whether two lists of labels describe one partition.
bool same_partition(const std::vector<int>& one, const std::vector<int>& other);

/// Clusters, and requires a proof that verify() accepts.
Clustering certified(const Model& model, double lambda, const ClusterOptions& options = {});

}  // namespace sonclust::testing
