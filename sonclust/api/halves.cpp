#include "sonclust/api/halves.hpp"

#include <cmath>
#include <limits>
#include <queue>
#include <utility>

#include "sonclust/api/links.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {
namespace {

/// Each step is stretched by a random factor up to this, so that a row between two clusters finds
/// hosts in both. It is too little to cross a clear gap. See benchmarks/results.py.
constexpr double kMostStretch = 4;

// The standard fixes a generator's numbers, but not what its distributions make of them.

std::vector<int> shuffled(int count, std::mt19937_64& random) {
  std::vector<int> order = singletons(count).labels;
  for (int k = count - 1; k > 0; --k) std::swap(order[k], order[random() % (k + 1)]);
  return order;
}

double stretch(std::mt19937_64& random) {
  return std::lerp(1.0, kMostStretch, static_cast<double>(random() >> 11) * 0x1p-53);
}

}  // namespace

HalfDrawer::HalfDrawer(const Model& model, std::uint64_t seed, Workers& workers) : seed_(seed) {
  const auto rows = static_cast<int>(model.points.rows());
  std::vector<Edge> links = neighbour_links(model, workers.threads());
  const PointSet points = make_point_set(model.points, singletons(rows).labels);
  std::vector<int> point_of(rows);
  for (int p = 0; p < rows; ++p) point_of[points.rows[p]] = p;
  for_each_block(workers, std::ssize(links), 4096, [&](Index first, Index end) {
    for (auto& [i, j, length] : std::span(links).subspan(first, end - first))
      length = std::sqrt(points.squared_distance(point_of[i], point_of[j]));
  });
  steps_ = Lists<Step>(rows, [&](const auto& add) {
    for (const auto& [i, j, length] : links) {
      add(i, Step{j, length});
      add(j, Step{i, length});
    }
  });
}

/// Dijkstra's method, from all rows whose rank has the parity.
std::vector<int> HalfDrawer::find_hosts(const std::vector<int>& ranks, int parity,
                                        std::mt19937_64& random) const {
  std::vector<int> hosts(ranks.size(), -1);
  std::vector<double> distances(ranks.size(), std::numeric_limits<double>::infinity());
  using Reached = std::pair<double, int>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> frontier;
  const auto step_from = [&](int row) {
    for (const auto& [to, length] : steps_[row]) {
      if (ranks[to] % 2 == parity) continue;
      const double distance = distances[row] + stretch(random) * length;
      if (distance >= distances[to]) continue;
      distances[to] = distance;
      hosts[to] = hosts[row];
      frontier.emplace(distance, to);
    }
  };
  const auto choose = [&](int row) {
    hosts[row] = row;
    distances[row] = 0;
    step_from(row);
  };
  const auto spread = [&] {
    while (!frontier.empty()) {
      const auto [distance, row] = frontier.top();
      frontier.pop();
      if (distance == distances[row]) step_from(row);
    }
  };
  for (int row = 0; row < std::ssize(ranks); ++row) {
    if (ranks[row] % 2 == parity) choose(row);
  }
  spread();
  for (int row = 0; row < std::ssize(ranks); ++row) {
    if (hosts[row] < 0) choose(row);
    spread();
  }
  return hosts;
}

Half HalfDrawer::draw(int number) const {
  const int rows = steps_.keys();
  std::seed_seq seeds{seed_ & 0xffffffff, seed_ >> 32, static_cast<std::uint64_t>(number / 2)};
  std::mt19937_64 random(seeds);
  const std::vector<int> ranks = shuffled(rows, random);
  Half half{{}, find_hosts(ranks, number % 2, random)};
  std::vector<int> places(rows);
  for (int row = 0; row < rows; ++row) {
    if (half.hosts[row] != row) continue;
    places[row] = static_cast<int>(half.rows.size());
    half.rows.push_back(row);
  }
  for (int& host : half.hosts) host = places[host];
  return half;
}

}  // namespace sonclust::detail
