#include "sonclust/graph/contraction.hpp"

#include <algorithm>
#include <utility>

namespace sonclust::detail {
namespace {

void contract_edges(const Problem& fine, Contraction& contraction) {
  const Partition& parts = contraction.parts;
  std::vector<int> lower(fine.edges());
  std::vector<int> upper(fine.edges());
  for (Index e = 0; e < fine.edges(); ++e) {
    const int k = parts[fine.graph.from[e]];
    const int l = parts[fine.graph.to[e]];
    lower[e] = k == l ? -1 : std::min(k, l);
    upper[e] = std::max(k, l);
  }
  const Groups leaving(lower, parts.count);

  Problem& coarse = contraction.problem;
  contraction.edge_of.assign(fine.edges(), -1);
  std::vector<Index> edge_to(parts.count, -1);  // Stale where it is below this part's first edge.
  std::vector<int> neighbours;
  for (int k = 0; k < parts.count; ++k) {
    const Index first = coarse.edges();
    neighbours.clear();
    for (const Index e : leaving[k]) {
      if (std::exchange(edge_to[upper[e]], first) < first) neighbours.push_back(upper[e]);
    }
    if (!std::is_sorted(neighbours.begin(), neighbours.end())) {
      std::sort(neighbours.begin(), neighbours.end());
    }
    for (const int l : neighbours) {
      edge_to[l] = coarse.edges();
      coarse.graph.add_edge(k, l);
    }
    coarse.capacities.resize(coarse.edges(), 0.0);
    for (const Index e : leaving[k]) {
      contraction.edge_of[e] = edge_to[upper[e]];
      coarse.capacities[edge_to[upper[e]]] += fine.capacities[e];
    }
  }
}

/// 1 if a finer edge points the same way as the edge that it became, and otherwise -1.
double orientation(const Problem& fine, const Contraction& contraction, Index e) {
  return contraction.parts[fine.graph.from[e]] < contraction.parts[fine.graph.to[e]] ? 1 : -1;
}

}  // namespace

Contraction contract(const Problem& fine, Partition parts) {
  Contraction contraction;
  Problem& coarse = contraction.problem;
  coarse.dimension = fine.dimension;
  coarse.product_scale = fine.product_scale;
  coarse.graph.nodes = parts.count;
  coarse.points = means(fine, parts, fine.points);
  coarse.weights.assign(parts.count, 0.0);
  for (Index i = 0; i < fine.nodes(); ++i) coarse.weights[parts[i]] += fine.weights[i];
  contraction.parts = std::move(parts);
  contract_edges(fine, contraction);
  return contraction;
}

Solution average(const Problem& fine, const Contraction& contraction, const Solution& solution) {
  const Index d = fine.dimension;
  const Problem& coarse = contraction.problem;
  Solution result{singletons(coarse.nodes()),
                  means(fine, contraction.parts, solution.x),
                  std::vector<double>(coarse.edges() * d, 0.0),
                  {}};
  for (Index e = 0; e < fine.edges(); ++e) {
    const Index image = contraction.edge_of[e];
    if (image < 0) continue;
    const double share =
        orientation(fine, contraction, e) * fine.capacity(e) / coarse.capacity(image);
    for (Index k = 0; k < d; ++k) result.delta[image * d + k] += share * solution.delta[e * d + k];
  }
  return result;
}

void lift(const Problem& fine, const Contraction& contraction, const Solution& coarse,
          Solution& solution) {
  const Index d = fine.dimension;
  const Partition& parts = contraction.parts;
  solution.partition = compose(parts, coarse.partition);
  solution.x = expand(coarse.x, parts, fine.dimension);
  solution.delta.resize(fine.edges() * d);
  solution.delta_low.assign(coarse.delta_low.empty() ? 0 : solution.delta.size(), 0.0);
  for (Index e = 0; e < fine.edges(); ++e) {
    const Index image = contraction.edge_of[e];
    if (image < 0) continue;
    const double sign = orientation(fine, contraction, e);
    for (Index k = 0; k < d; ++k) solution.delta[e * d + k] = sign * coarse.delta[image * d + k];
    if (coarse.delta_low.empty()) continue;
    for (Index k = 0; k < d; ++k) {
      solution.delta_low[e * d + k] = sign * coarse.delta_low[image * d + k];
    }
  }
}

}  // namespace sonclust::detail
