#include "sonclust/graph/excerpt.hpp"

#include <algorithm>

namespace sonclust::detail {

std::vector<Excerpt> split(const Problem& whole, std::span<const int> keys, int count,
                           std::span<const double> delta, const std::vector<bool>& held) {
  const Index d = whole.dimension;
  std::vector<Excerpt> excerpts(count);
  std::vector<int> place(whole.nodes(), -1);
  for (Index i = 0; i < whole.nodes(); ++i) {
    if (keys[i] < 0) continue;
    Problem& problem = excerpts[keys[i]].problem;
    excerpts[keys[i]].nodes.push_back(i);
    place[i] = problem.graph.nodes++;
    problem.dimension = whole.dimension;
    problem.strength = whole.strength;
    problem.multiplicative = whole.multiplicative;
    problem.weights.push_back(whole.weights[i]);
    problem.points.insert(problem.points.end(), whole.points.begin() + i * d,
                          whole.points.begin() + (i + 1) * d);
  }
  const auto pull = [&](Index node, Index e, double sign) {
    if (keys[node] < 0) return;
    Extended* point = &excerpts[keys[node]].problem.points[place[node] * d];
    const double reach = sign * whole.capacity(e) / whole.weight(node);
    for (Index k = 0; k < d; ++k) point[k] += reach * delta[e * d + k];
  };
  for (Index e = 0; e < whole.edges(); ++e) {
    const int i = whole.graph.from[e];
    const int j = whole.graph.to[e];
    if (keys[i] != keys[j] || (!held.empty() && held[e])) {
      pull(i, e, 1);
      pull(j, e, -1);
    } else if (keys[i] >= 0) {
      Excerpt& excerpt = excerpts[keys[i]];
      excerpt.edges.push_back(e);
      excerpt.problem.graph.add_edge(place[i], place[j]);
      excerpt.problem.edge_weights.push_back(whole.edge_weights[e]);
    }
  }
  return excerpts;
}

Solution part_of(const Excerpt& excerpt, const Solution& whole) {
  const Index d = excerpt.problem.dimension;
  Solution part;
  part.partition = components(excerpt.problem.graph, [&](Index e) {
    const Graph& graph = excerpt.problem.graph;
    return whole.partition[excerpt.nodes[graph.from[e]]] ==
           whole.partition[excerpt.nodes[graph.to[e]]];
  });
  for (const Index i : excerpt.nodes)
    part.x.insert(part.x.end(), &whole.x[i * d], &whole.x[i * d] + d);
  for (const Index e : excerpt.edges)
    part.delta.insert(part.delta.end(), &whole.delta[e * d], &whole.delta[e * d] + d);
  return part;
}

void paste(const Excerpt& excerpt, const Solution& part, Solution& whole) {
  const Index d = excerpt.problem.dimension;
  for (Index i = 0; i < std::ssize(excerpt.nodes); ++i) {
    whole.partition.labels[excerpt.nodes[i]] = whole.partition.count + part.partition[i];
    std::copy_n(&part.x[i * d], d, &whole.x[excerpt.nodes[i] * d]);
  }
  whole.partition.count += part.partition.count;
  for (Index e = 0; e < std::ssize(excerpt.edges); ++e) {
    std::copy_n(&part.delta[e * d], d, &whole.delta[excerpt.edges[e] * d]);
  }
}

}  // namespace sonclust::detail
