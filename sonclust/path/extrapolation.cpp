#include "sonclust/path/extrapolation.hpp"

#include <algorithm>
#include <tuple>

#include "sonclust/graph/small_dimension.hpp"

namespace sonclust::detail {

std::vector<double> extrapolate_fusions(const SearchState& earlier, const SearchState& later) {
  const Graph& graph = later.contracted().graph;
  const Partition& cluster = later.coarse().partition;
  std::vector<int> was_in(graph.nodes);  // For each piece, an earlier one that it overlaps.
  for (int i = 0; i < later.problem().nodes(); ++i) was_in[later.pieces()[i]] = earlier.pieces()[i];

  std::vector<std::tuple<double, int, int>> meetings;
  with_dimension(later.problem().dimension, [&](auto d) {
    std::vector<double> y(d);
    for (Index e = 0; e < graph.edges(); ++e) {
      const int i = graph.from[e];
      const int j = graph.to[e];
      if (cluster[i] == cluster[j]) continue;
      const double was = separation(earlier.coarse().x, was_in[i], was_in[j], d, y.data());
      const double is = separation(later.coarse().x, i, j, d, y.data());
      if (is < was) meetings.emplace_back(is / (was - is), cluster[i], cluster[j]);
    }
  });
  std::ranges::sort(meetings);
  std::vector<double> fusions;
  DisjointSets sets(cluster.count);
  for (const auto& [steps, k, l] : meetings) {
    if (sets.unite(k, l))
      fusions.push_back(later.lambda() + steps * (later.lambda() - earlier.lambda()));
  }
  return fusions;
}

}  // namespace sonclust::detail
