#include "sonclust/stages/route.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/large_vector.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

/// Chooses the effort for a region, given its nodes.
using EffortFor = std::function<RoutingEffort(std::span<const Index>)>;

/// Routes each region by itself. A node with a negative label is in no region.
std::vector<Overload> route_regions(const Problem& problem, const Partition& regions,
                                    const EffortFor& effort_for, std::span<double> loads,
                                    std::span<double> delta, Workers& workers,
                                    Wirings* wirings = nullptr) {
  const Subgraphs inside(problem.graph, regions);
  const auto edges_of = [&](int region) {
    return static_cast<double>(inside.edges(region).size());
  };
  std::vector<int> pending;
  double edges_left = 0;
  for (int region = 0; region < regions.count; ++region) {
    if (edges_of(region) > 0) pending.push_back(region);
    edges_left += edges_of(region);
  }
  std::ranges::stable_sort(pending, std::greater(), edges_of);
  if (wirings != nullptr) {
    Wirings earlier = std::exchange(*wirings, {});
    for (const int region : pending) {
      const Index first = inside.nodes(region).front();
      (*wirings)[first] = std::move(earlier[first]);
    }
  }

  std::vector<Overload> overloaded(pending.size());
  const auto route_one = [&](Index task) {
    const int region = pending[task];
    const auto nodes = inside.nodes(region);
    Network network{
        problem.dimension, inside.graph(region), {}, nodes, inside.edges(region), loads, delta};
    if (wirings != nullptr) network.wiring = &wirings->at(nodes.front());
    network.capacities.reserve(network.edges.size());
    for (const Index e : network.edges) network.capacities.push_back(problem.capacity(e));
    std::vector<double> potentials = carry_loads(std::move(network), effort_for(nodes), workers);
    if (!potentials.empty())
      overloaded[task] = {{nodes.begin(), nodes.end()}, std::move(potentials)};
  };
  // A region with most of the work has all threads to itself, if they can share its columns. The
  // rest go side by side, the largest first so that the threads finish together, unless there is
  // too little work to wake a thread for.
  const bool is_tiny = edges_left * problem.dimension < tuning::kSizeWorthThreads;
  const auto dominates = [&](int region) {
    return problem.dimension > tuning::kColumnsWorthSharing &&
           edges_of(region) > tuning::kDominantShare * edges_left;
  };
  Index alone = 0;
  while (alone < std::ssize(pending) && (is_tiny || dominates(pending[alone]))) {
    edges_left -= edges_of(pending[alone]);
    route_one(alone++);
  }
  workers.run(std::ssize(pending) - alone, [&](Index task) { route_one(alone + task); });
  std::erase_if(overloaded, [](const Overload& one) { return one.nodes.empty(); });
  return overloaded;
}

/// Grows the marked pieces by `hops` neighbours within their candidates, avoiding the barred ones.
/// Returns the connected regions that result, with the label -1 for all other pieces.
Partition surround(std::vector<bool> marked, const std::vector<bool>& barred, int hops,
                   const Graph& neighbours, const Partition& candidate_of) {
  for (int hop = 0; hop < hops; ++hop) {
    const std::vector<bool> before = marked;
    for (Index e = 0; e < neighbours.edges(); ++e) {
      if (!is_inner(neighbours, candidate_of, e)) continue;
      const int i = neighbours.from[e];
      const int j = neighbours.to[e];
      if (barred[i] || barred[j]) continue;
      if (before[i] || before[j]) marked[i] = marked[j] = true;
    }
  }
  Partition regions = components(neighbours, [&](Index e) {
    return marked[neighbours.from[e]] && marked[neighbours.to[e]] &&
           is_inner(neighbours, candidate_of, e);
  });
  for (int piece = 0; piece < neighbours.nodes; ++piece) {
    if (!marked[piece]) regions.labels[piece] = -1;
  }
  return regions;
}

}  // namespace

std::vector<double> loads_left(const Problem& problem, const Clusters& clusters,
                               std::span<const double> delta, Workers& workers) {
  const Index d = problem.dimension;
  std::vector<double> loads = large_vector<double>(problem.points.size());
  for_each_block(workers, d, tuning::columns_in_task(d), [&](Index first, Index end) {
    for (Index i = 0; i < problem.nodes(); ++i) {
      const Extended* centroid = &clusters.centroids[clusters.partition[i] * d];
      for (Index k = first; k < end; ++k) {
        loads[i * d + k] =
            problem.weight(i) * difference<double>(centroid[k], problem.points[i * d + k]);
      }
    }
    for (Index e = 0; e < problem.edges(); ++e) {
      const double capacity = problem.capacity(e);
      double* at_from = &loads[problem.graph.from[e] * d];
      double* at_to = &loads[problem.graph.to[e] * d];
      for (Index k = first; k < end; ++k) {
        at_from[k] -= capacity * delta[e * d + k];
        at_to[k] += capacity * delta[e * d + k];
      }
    }
  });
  return loads;
}

std::vector<Overload> route(const Problem& problem, const Clusters& candidates,
                            const Partition& pieces, const Graph& neighbours,
                            std::span<double> delta, Run& run, Wirings* wirings) {
  const Run::InStage stage(run, Stage::route, problem.nodes());
  std::vector<double> loads = loads_left(problem, candidates, delta, run.workers());
  Partition candidate_of{std::vector<int>(pieces.count), candidates.partition.count};
  for (int i = 0; i < problem.nodes(); ++i)
    candidate_of.labels[pieces[i]] = candidates.partition[i];
  const std::vector<int> candidate_size = sizes_of(candidates.partition);

  int hops = 0;
  const auto can_grow = [&](std::span<const Index> region) {
    return std::ssize(region) < candidate_size[candidates.partition[region[0]]] &&
           (hops == 0 ||
            (hops < tuning::kMostHops && std::ssize(region) < tuning::kLargestRegionToGrow));
  };
  const auto effort_for = [&](std::span<const Index> region) {
    return can_grow(region) ? RoutingEffort::brief : RoutingEffort::ordinary;
  };
  std::vector<Overload> hopeless;
  std::vector<bool> barred(pieces.count, false);  // The pieces of the hopeless regions.
  std::vector<Overload> overloaded =
      route_regions(problem, pieces, effort_for, loads, delta, run.workers(), wirings);
  while (true) {
    std::vector<bool> marked(pieces.count, false);
    for (Overload& overload : overloaded) {
      if (!can_grow(overload.nodes)) {
        for (const Index i : overload.nodes) barred[pieces[i]] = true;
        hopeless.push_back(std::move(overload));
      } else {
        for (const Index i : overload.nodes) marked[pieces[i]] = true;
      }
    }
    if (std::ranges::count(marked, true) == 0) return hopeless;
    const Partition regions =
        compose(pieces, surround(std::move(marked), barred, ++hops, neighbours, candidate_of));
    overloaded = route_regions(problem, regions, effort_for, loads, delta, run.workers());
  }
}

std::vector<Overload> route(const Problem& problem, const Clusters& candidates,
                            std::span<double> delta, Run& run, RoutingEffort effort) {
  const Run::InStage stage(run, Stage::route, problem.nodes());
  std::vector<double> loads = loads_left(problem, candidates, delta, run.workers());
  const auto effort_for = [effort](std::span<const Index> /*region*/) { return effort; };
  return route_regions(problem, candidates.partition, effort_for, loads, delta, run.workers());
}

}  // namespace sonclust::detail
