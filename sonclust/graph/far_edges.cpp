#include "sonclust/graph/far_edges.hpp"

#include <algorithm>
#include <bit>
#include <bitset>
#include <cstdint>

#include "sonclust/graph/small_dimension.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

constexpr int kOctaves = 2048;

/// The binary exponent, counted from 0.
int octave_of(double length) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(length) >> 52) % kOctaves;
}

}  // namespace

std::vector<bool> find_long_edges(const Problem& problem) {
  const Graph& graph = problem.graph;
  std::vector<std::int16_t> octaves(graph.edges());
  std::bitset<kOctaves> is_used;
  with_dimension(problem.dimension, [&](auto d) {
    std::vector<double> y(d);
    for (Index e = 0; e < graph.edges(); ++e) {
      octaves[e] = octave_of(separation(problem.points, graph.from[e], graph.to[e], d, y.data()));
      is_used[octaves[e]] = true;
    }
  });
  for (int octave = kOctaves - 1, above = 0; octave > 0; --octave) {
    if (!is_used[octave]) continue;
    if (above - octave >= tuning::kOctavesOfLeap) {
      std::vector<bool> is_long(graph.edges());
      for (Index e = 0; e < graph.edges(); ++e) is_long[e] = octaves[e] > octave;
      return is_long;
    }
    above = octave;
  }
  return {};
}

std::vector<bool> find_far_edges(const Problem& problem) {
  std::vector<bool> is_long = find_long_edges(problem);
  const Graph& graph = problem.graph;
  std::vector<double> shifts(graph.nodes, 0.0);
  std::vector<double> y(problem.dimension);
  double shortest = std::numeric_limits<double>::infinity();
  for (Index e = 0; e < std::ssize(is_long); ++e) {
    if (!is_long[e]) continue;
    const int i = graph.from[e];
    const int j = graph.to[e];
    for (const int end : {i, j}) shifts[end] += problem.capacity(e) / problem.weight(end);
    shortest = std::min(shortest, separation(problem.points, i, j, problem.dimension, y.data()));
  }
  if (std::ranges::max(shifts) > tuning::kTurnOfFarEdge * shortest) return {};
  return is_long;
}

void pull_along(const Problem& problem, const std::vector<bool>& far, std::vector<double>& delta) {
  const Index d = problem.dimension;
  for (Index e = 0; e < std::ssize(far); ++e) {
    if (!far[e]) continue;
    double* row = &delta[e * d];
    const double length =
        separation(problem.points, problem.graph.to[e], problem.graph.from[e], d, row);
    for (Index k = 0; k < d; ++k) row[k] /= length;
  }
}

}  // namespace sonclust::detail
