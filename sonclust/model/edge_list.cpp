#include "sonclust/model/edge_list.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include <fmt/format.h>

#include <sonclust/error.hpp>

#include "base/workers.hpp"

namespace sonclust::detail {
namespace {

bool same_ends(const Edge& a, const Edge& b) {
  return std::minmax(a.i, a.j) == std::minmax(b.i, b.j);
}

std::string describe(std::span<const Edge> edges, Index k) {
  return fmt::format("edge {} ({}, {})", k, edges[k].i, edges[k].j);
}

[[noreturn]] void refuse_repeat(std::span<const Edge> edges, const Edge& repeated) {
  const auto matches = [&](const Edge& edge) { return same_ends(edge, repeated); };
  const auto first = std::ranges::find_if(edges, matches);
  const auto second = std::find_if(first + 1, edges.end(), matches);
  throw InputError(fmt::format("{} repeats {}; edges have no direction, so list each pair once",
                               describe(edges, second - edges.begin()),
                               describe(edges, first - edges.begin())));
}

}  // namespace

std::vector<Edge> sorted_edges(std::span<const Edge> edges, Index rows, Workers& workers) {
  std::vector<Index> next(rows + 1);
  for (const Edge& edge : edges) ++next[std::min(edge.i, edge.j) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Edge> sorted(edges.size());
  for (const auto& [i, j, weight] : edges) {
    sorted[next[std::min(i, j)]++] = {std::min(i, j), std::max(i, j), weight};
  }
  for_each_block(workers, rows, 512, [&](Index first, Index end) {
    for (Index i = first; i < end; ++i) {
      std::sort(sorted.begin() + (i == 0 ? 0 : next[i - 1]), sorted.begin() + next[i],
                [](const Edge& a, const Edge& b) { return a.j < b.j; });
    }
  });
  return sorted;
}

std::vector<Edge> summed_edges(std::span<const Edge> edges, Index rows, Workers& workers) {
  std::vector<Edge> sums;
  for (const Edge& edge : sorted_edges(edges, rows, workers)) {
    if (!sums.empty() && sums.back().i == edge.i && sums.back().j == edge.j) {
      sums.back().weight += edge.weight;
    } else {
      sums.push_back(edge);
    }
  }
  return sums;
}

void check_edge(std::span<const Edge> edges, Index k, Index rows,
                const std::function<Message(Index)>& name) {
  const auto [i, j, weight] = edges[k];
  for (const int end : {i, j}) {
    if (end >= 0 && end < rows) continue;
    throw InputError(
        Message("{} names row {}, but the rows are 0 to {}{}", name(k), end, rows - 1,
                end == rows ? "; if the list counts from 1, subtract 1 throughout" : ""));
  }
  if (i == j || (std::isfinite(weight) && weight >= 0)) return;
  throw InputError(Message("{} has the weight {}, but a weight must be finite and not negative",
                           name(k), weight));
}

std::vector<Edge> checked_edges(std::span<const Edge> edges, Index rows, Workers& workers) {
  const std::function<Message(Index)> name = [&](Index k) { return Message(describe(edges, k)); };
  for (Index k = 0; k < std::ssize(edges); ++k) {
    check_edge(edges, k, rows, name);
    if (edges[k].i != edges[k].j) continue;
    throw InputError(
        fmt::format("{} is a self-loop: it joins a row to itself; remove it", describe(edges, k)));
  }
  std::vector<Edge> sorted = sorted_edges(edges, rows, workers);
  if (const auto repeat = std::ranges::adjacent_find(sorted, same_ends); repeat != sorted.end()) {
    refuse_repeat(edges, *repeat);
  }
  std::erase_if(sorted, [](const Edge& edge) { return edge.weight == 0; });
  return sorted;
}

}  // namespace sonclust::detail
