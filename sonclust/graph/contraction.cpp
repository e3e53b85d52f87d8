#include "sonclust/graph/contraction.hpp"

#include <algorithm>
#include <utility>

#include "base/large_vector.hpp"

namespace sonclust::detail {

Quotient quotient(const Graph& fine, const Partition& parts) {
  std::vector<int> lower = large_vector<int>(fine.edges());
  std::vector<int> upper = large_vector<int>(fine.edges());
  for (Index e = 0; e < fine.edges(); ++e) {
    const int k = parts[fine.from[e]];
    const int l = parts[fine.to[e]];
    lower[e] = k == l ? -1 : std::min(k, l);
    upper[e] = std::max(k, l);
  }
  const Groups leaving(lower, parts.count);

  Quotient result{{parts.count, {}, {}}, large_vector<Index>(fine.edges(), -1)};
  Graph& coarse = result.graph;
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
      coarse.add_edge(k, l);
    }
    for (const Index e : leaving[k]) result.edge_of[e] = edge_to[upper[e]];
  }
  return result;
}

Contraction contract(const Problem& fine, Partition parts) {
  Contraction contraction;
  Problem& coarse = contraction.problem;
  coarse.dimension = fine.dimension;
  coarse.strength = fine.strength;
  coarse.multiplicative = fine.multiplicative;
  coarse.points = means(fine, parts, fine.points);
  coarse.weights.assign(parts.count, 0.0);
  for (Index i = 0; i < fine.nodes(); ++i) coarse.weights[parts[i]] += fine.weights[i];
  Quotient merged = quotient(fine.graph, parts);
  coarse.edge_weights = merged.sums(fine.edge_weights);
  coarse.graph = std::move(merged.graph);
  contraction.edge_of = std::move(merged.edge_of);
  contraction.parts = std::move(parts);
  return contraction;
}

std::vector<double> average(const Problem& fine, const Contraction& contraction,
                            std::span<const double> delta) {
  const Index d = fine.dimension;
  const Problem& coarse = contraction.problem;
  std::vector<double> result(coarse.size(), 0.0);
  for (Index e = 0; e < fine.edges(); ++e) {
    const Index image = contraction.edge_of[e];
    if (image < 0) continue;
    const double share =
        orientation(fine, contraction, e) * fine.edge_weight(e) / coarse.edge_weight(image);
    for (Index k = 0; k < d; ++k) result[image * d + k] += share * delta[e * d + k];
  }
  return result;
}

Solution average(const Problem& fine, const Contraction& contraction, const Solution& solution) {
  return {singletons(contraction.parts.count),
          means(fine, contraction.parts, solution.x),
          average(fine, contraction, solution.delta),
          {}};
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
