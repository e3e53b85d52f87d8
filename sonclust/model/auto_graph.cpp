#include "sonclust/model/auto_graph.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "sonclust/model/bridges.hpp"
#include "sonclust/model/canonical.hpp"

namespace sonclust::detail {
namespace {

/// Larger neighbourhoods see the density better, but join thin clusters, and cost more.
constexpr double kNeighborsForCubeRoot = 1.55;
constexpr int kMostNeighbors = 30;
/// Only so many of the nearest get edges, which keeps the solver's work down.
constexpr int kMostJoined = 10;
constexpr int kAveragingRounds = 6;
constexpr double kDecayWithStretch = 2.5;
/// In many dimensions most points are on a fringe with few mutual neighbours, and hang by the edge
/// uphill alone. The other edges are weakened there, or fringes would outlast whole clusters.
constexpr double kFewDimensions = 3;
constexpr double kMostWeakening = 3;

/// In d dimensions the nearer neighbours lie, on average, at d / (d + 1) of the last one's
/// distance.
double intrinsic_dimension(const AutoGraph& graph) {
  const double count = graph.lists.count();
  if (count < 2) return 1;
  double sum = 0;
  for (int p = 0; p < graph.points.size(); ++p) {
    sum += graph.relief.spacings[p] / std::sqrt(graph.lists.of(p).back().squared_distance);
  }
  const double share = (sum / graph.points.size() * count - 1) / (count - 1);
  const auto columns = static_cast<double>(graph.points.coordinates.cols());
  return share < 1 ? std::clamp(share / (1 - share), 1.0, columns) : columns;
}

/// Each pair once, by rising i, and i lists j.
std::vector<Edge> choose_pairs(const AutoGraph& graph, Workers& workers) {
  constexpr Index kBlock = 4096;
  const int joined = std::min(graph.lists.count(), kMostJoined);
  std::vector<std::vector<Edge>> blocks(graph.points.size() / kBlock + 1);
  for_each_block(workers, graph.points.size(), kBlock, [&](Index first, Index end) {
    for (auto p = static_cast<int>(first); p < end; ++p) {
      for (int rank = 0; const auto& [squared, q, row] : graph.lists.of(p)) {
        const bool is_near = rank++ < joined;
        const bool is_chosen = graph.relief.uphill[p] == q ||
                               (is_near && graph.relief.uphill[q] != p && graph.lists.names(q, p) &&
                                (p < q || !graph.lists.names(q, p, joined)));
        if (is_chosen) blocks[first / kBlock].push_back({p, q, 0});
      }
    }
  });
  std::vector<Edge> pairs;
  for (const std::vector<Edge>& block : blocks)
    pairs.insert(pairs.end(), block.begin(), block.end());
  return pairs;
}

/// Moves each point to the mean of its neighbourhood, a few times over, which draws a cluster
/// together and widens a valley. Then adds each pair's squared length to its weight. This is done
/// for `Width` columns at a time, so that wide points stay in the cache.
template <int Width>
void add_squared_stretches(AutoGraph& graph, Index first_column, Workers& workers) {
  using Part = std::array<double, Width>;
  const Matrix& coordinates = graph.points.coordinates;
  const Index used = std::min<Index>(Width, coordinates.cols() - first_column);
  std::vector<Part> parts(coordinates.rows());
  std::vector<Part> moved(parts.size());
  for (Index p = 0; p < coordinates.rows(); ++p) {
    std::ranges::copy(coordinates.row(p).subspan(first_column, used), parts[p].begin());
  }
  for (int round = 0; round < kAveragingRounds; ++round) {
    for_each_block(workers, coordinates.rows(), 1024, [&](Index first, Index end) {
      const double share = 1.0 / (graph.lists.count() + 1);
      for (Index p = first; p < end; ++p) {
        Part sum = parts[p];
        for (const Neighbor& neighbor : graph.lists.of(p)) {
          for (int c = 0; c < Width; ++c) sum[c] += parts[neighbor.point][c];
        }
        for (int c = 0; c < Width; ++c) moved[p][c] = sum[c] * share;
      }
    });
    std::swap(parts, moved);
  }
  for_each_block(workers, std::ssize(graph.pairs), 4096, [&](Index first, Index end) {
    for (auto& [i, j, squared] : std::span(graph.pairs).subspan(first, end - first)) {
      squared += squared_distance(parts[i].data(), parts[j].data(), Width);
    }
  });
}

void weigh_pairs(AutoGraph& graph, Workers& workers) {
  constexpr int kWide = 8;
  const Index columns = graph.points.coordinates.cols();
  for (Index c = 0; c < columns; c += kWide) {
    (columns - c <= 2 ? add_squared_stretches<2> : add_squared_stretches<kWide>)(graph, c, workers);
  }
  const Relief& relief = graph.relief;
  const double weakening = std::clamp(graph.dimension / kFewDimensions, 1.0, kMostWeakening);
  const std::vector<Overlap> overlap =
      overlaps(graph.pairs, graph.lists, graph.points.size(), workers);
  for_each_block(workers, std::ssize(graph.pairs), 4096, [&](Index first, Index end) {
    for (Index e = first; e < end; ++e) {
      auto& [i, j, weight] = graph.pairs[e];
      const double stretch = std::sqrt(weight) / std::min(relief.spacings[i], relief.spacings[j]);
      const double affinity = overlap[e].jaccard * std::exp(-kDecayWithStretch * stretch) *
                              relief.elevations[i] * relief.elevations[j] / weakening;
      weight = relief.climbs(i, j) ? 1 : std::max(affinity, kWeakestAffinity);
    }
  });
}

}  // namespace

int auto_neighbors(int points) {
  const auto wanted = static_cast<int>(std::lround(kNeighborsForCubeRoot * std::cbrt(points)));
  return std::min({wanted, kMostNeighbors, points - 1});
}

AutoGraph find_neighborhoods(Matrix points, std::vector<int> point_of_row, const GivenLists& given,
                             Workers& workers) {
  std::vector<int> numbers(points.rows());
  std::iota(numbers.begin(), numbers.end(), 0);
  PointSet set = make_point_set(std::exchange(points, {}), numbers);
  for (int p = 0; p < set.size(); ++p) numbers[set.rows[p]] = p;
  for (int& point : point_of_row) point = numbers[point];
  NeighborLists lists =
      find_neighbors(set, point_of_row, auto_neighbors(set.size()), given, workers);
  return {std::move(set), std::move(point_of_row), std::move(lists)};
}

std::vector<double> point_weights(const AutoGraph& graph, std::span<const double> row_weights) {
  const double heaviest = std::ranges::max(row_weights);
  std::vector<double> weights(graph.points.size());
  for (Index row = 0; row < std::ssize(row_weights); ++row) {
    weights[graph.point_of_row[row]] += std::max(row_weights[row] / heaviest, 1e-100);
  }
  return weights;
}

AutoGraph make_auto_graph(const Matrix& data, const GivenLists& given, Workers& workers) {
  Canonical canonical = canonical_form(data, workers);
  AutoGraph graph = find_neighborhoods(std::move(canonical.points),
                                       std::move(canonical.point_of_row), given, workers);
  if (graph.points.size() == 1) return graph;
  graph.relief = survey(graph.lists, graph.points.size(), workers);
  graph.dimension = intrinsic_dimension(graph);
  graph.pairs = choose_pairs(graph, workers);
  weigh_pairs(graph, workers);
  add_bridges(graph.points, graph.lists, graph.pairs, workers);
  return graph;
}

}  // namespace sonclust::detail
