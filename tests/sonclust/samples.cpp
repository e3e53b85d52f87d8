#include "tests/sonclust/samples.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <utility>

#include <doctest/doctest.h>

#include <sonclust/make_model.hpp>

#include "sonclust/graph/graph.hpp"

namespace sonclust::testing {
namespace {

double uniform(std::mt19937& random) { return static_cast<double>(random()) / 0x1p32; }

/// Consecutive points on the line. Their centroid is (moment + lambda pull) / weight.
struct Block {
  long double weight = 0;
  long double moment = 0;
  long double pull = 0;
  std::vector<int> rows;

  long double at(long double lambda) const { return (moment + lambda * pull) / weight; }
};

std::vector<Block> single_blocks(const Model& model) {
  std::vector<int> order(model.weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int row) { return model.points(row, 0); });
  long double before = 0;
  long double after = std::accumulate(model.weights.begin(), model.weights.end(), 0.0L);
  std::vector<Block> blocks;
  for (const int row : order) {
    const long double weight = model.weights[row];
    after -= weight;
    blocks.push_back({weight, weight * model.points(row, 0), weight * (after - before), {row}});
    before += weight;
  }
  return blocks;
}

/// Fuses the pair that meets first, unless that is beyond `lambda`; returns where it meets.
long double fuse_next(std::vector<Block>& blocks, long double lambda) {
  const auto meeting = [&](std::size_t k) {
    const long double apart = blocks[k + 1].at(0) - blocks[k].at(0);
    return apart / (blocks[k].weight + blocks[k + 1].weight);
  };
  std::size_t first = 0;
  for (std::size_t k = 1; k + 1 < blocks.size(); ++k) {
    if (meeting(k) < meeting(first)) first = k;
  }
  const long double when = meeting(first);
  if (when > lambda) return when;
  const Block& next = blocks[first + 1];
  blocks[first].weight += next.weight;
  blocks[first].moment += next.moment;
  blocks[first].pull += next.pull;
  blocks[first].rows.insert(blocks[first].rows.end(), next.rows.begin(), next.rows.end());
  blocks.erase(blocks.begin() + static_cast<Index>(first) + 1);
  return when;
}

}  // namespace

Matrix blobs(int points, int dimension, int seed) {
  std::mt19937 random(seed);
  Matrix result(points, dimension);
  for (int i = 0; i < points; ++i) {
    for (int k = 0; k < dimension; ++k) {
      for (int term = 0; term < 4; ++term) result(i, k) += uniform(random) - 0.5;
    }
    result(i, i % 3 % dimension) += 2.0 * (i % 3);
  }
  return result;
}

std::vector<double> random_weights(int points, int seed) {
  std::mt19937 random(seed + 1000);
  std::vector<double> weights(points);
  for (double& weight : weights) weight = 0.5 + 1.5 * uniform(random);
  return weights;
}

Model complete_model(Matrix points, std::vector<double> weights) {
  return make_model(std::move(points),
                    {.graph = GraphKind::complete, .weights = std::move(weights)});
}

Model neighbour_model(Matrix points, int neighbors, double phi) {
  return make_model(std::move(points), {.neighbors = neighbors, .phi = phi});
}

LineSolution solve_on_line(const Model& model, double lambda) {
  std::vector<Block> blocks = single_blocks(model);
  while (blocks.size() > 1 && fuse_next(blocks, lambda) <= lambda) {
  }
  LineSolution solution{std::vector<int>(model.weights.size()), model.weights};
  for (int k = 0; k < std::ssize(blocks); ++k) {
    for (const int row : blocks[k].rows) {
      solution.labels[row] = k;
      solution.x[row] = static_cast<double>(blocks[k].at(lambda));
    }
  }
  solution.labels = detail::renumbered(solution.labels).labels;
  return solution;
}

std::vector<double> fusions_on_line(const Model& model) {
  std::vector<Block> blocks = single_blocks(model);
  std::vector<double> values;
  while (blocks.size() > 1) values.push_back(static_cast<double>(fuse_next(blocks, 1e300L)));
  return values;
}

bool same_partition(const std::vector<int>& one, const std::vector<int>& other) {
  return detail::renumbered(one) == detail::renumbered(other);
}

Clustering certified(const Model& model, double lambda, const ClusterOptions& options) {
  Clustering result = cluster(model, lambda, options);
  INFO("lambda ", lambda, ": ", result.message);
  REQUIRE(result.status == Status::certified);
  REQUIRE(result.proof.labels == result.labels);
  REQUIRE(verify(model, result.proof).accepted);
  return result;
}

}  // namespace sonclust::testing
