#include "sonclust/model/clean_edges.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include <sonclust/error.hpp>

#include "base/words.hpp"
#include "sonclust/model/edge_list.hpp"

namespace sonclust::detail {
namespace {

/// Two weights of one pair may differ by this share, which allows for single precision; or by this
/// share of the largest weight, which allows for cancellation.
constexpr double kRounding = 1e-6;
constexpr double kNoise = 1e-14;

/// Listed edges that do not become edges of the model, all for one reason.
struct LeftOut {
  const char* code;
  const char* noun;
  const char* fate;
  std::vector<Index> places = {};
};

std::pair<int, int> ends_of(const Edge& edge) { return std::minmax(edge.i, edge.j); }

[[noreturn]] void refuse_repeat(const GivenGraph& given, Index first, Index second, bool agree) {
  const Edge& earlier = given.edges[first];
  const Edge& later = given.edges[second];
  const Row low{ends_of(later).first};
  const Row high{ends_of(later).second};
  const Message repeat("{} repeats the edge between {} and {} of {}", given.name(second), low, high,
                       given.name(first));
  if (agree || earlier.i == later.i) {
    throw InputError(repeat + "; list a pair once, or both ways with one weight");
  }
  throw InputError(Message(
      "the graph is not symmetric: the edge from row {} to row {} has the weight {}, but the one "
      "back has {}{}; edges have no direction, so make the matrix W of weights symmetric, as with "
      "(W + W.T) / 2",
      Row{earlier.i}, Row{earlier.j}, earlier.weight, later.weight,
      given.is_matrix ? Message() : Message(" ({})", repeat)));
}

Notice tell_of(const LeftOut& left_out, const GivenGraph& given) {
  const Index first = std::ranges::min(left_out.places);
  Notice notice(left_out.code,
                Message("{} {}, first on {}", counted(std::ssize(left_out.places), left_out.noun),
                        left_out.fate, given.name(first)));
  notice.rows = {given.edges[first].i, given.edges[first].j};
  return notice;
}

}  // namespace

CleanGraph clean_edges(std::span<const Edge> edges, bool is_matrix, std::span<const int> kept,
                       Index rows) {
  std::vector<int> point_of_row(rows, -1);
  for (int point = 0; const int row : kept) point_of_row.at(row) = point++;
  const auto name = [&](Index k) {
    return Message("edge {}({}, {})", is_matrix ? "" : std::to_string(k) + " ", Row{edges[k].i},
                   Row{edges[k].j});
  };
  return clean_edges({edges, point_of_row, name, is_matrix});
}

CleanGraph clean_edges(const GivenGraph& given) {
  const std::span<const Edge> listed = given.edges;
  double largest = 0;
  for (Index k = 0; k < std::ssize(listed); ++k) {
    check_edge(listed, k, std::ssize(given.point_of_row), given.name);
    if (listed[k].i != listed[k].j) largest = std::max(largest, listed[k].weight);
  }
  std::vector<Index> order(listed.size());
  std::iota(order.begin(), order.end(), 0);
  const auto pair_at = [&](Index k) { return ends_of(listed[k]); };
  if (!std::ranges::is_sorted(order, {}, pair_at)) std::ranges::stable_sort(order, {}, pair_at);

  LeftOut loops{"self_loops", "self-loop", "left out, having no effect"};
  LeftOut twins{"repeated_edges", "edge", "listed both ways and counted once"};
  LeftOut repeats{"repeated_edges", "edge", "listed again and counted once"};
  LeftOut zeros{"zero_edges", "edge", "of zero weight left out"};
  LeftOut dangling{"dangling_edges", "edge", "to dropped rows left out"};
  CleanGraph clean;
  std::array<Index, 2> latest{-1, -1};  // The last edge that was seen, in each direction.
  for (const Index k : order) {
    const Edge& edge = listed[k];
    const auto [low, high] = ends_of(edge);
    const auto is_same = [&](Index other) { return other >= 0 && pair_at(other) == pair_at(k); };
    const int direction = edge.i < edge.j ? 0 : 1;
    const bool is_repeat = is_same(latest[direction]);
    const Index earlier = latest[is_repeat ? direction : 1 - direction];
    const bool is_kept = given.point_of_row[low] >= 0 && given.point_of_row[high] >= 0;
    if (low == high) {
      loops.places.push_back(k);
    } else if (edge.weight == 0) {
      zeros.places.push_back(k);
    } else if (latest[direction] = k; is_same(earlier)) {
      const bool agree = std::abs(edge.weight - listed[earlier].weight) <=
                         kRounding * edge.weight + kNoise * largest;
      if (!agree || (is_repeat && given.is_file)) refuse_repeat(given, earlier, k, agree);
      (is_repeat ? repeats : twins).places.push_back(k);
      if (!given.is_file && is_kept) {
        clean.edges.back().weight = std::min(clean.edges.back().weight, edge.weight);
      }
    } else if (!is_kept) {
      dangling.places.push_back(k);
    } else {
      clean.edges.push_back({given.point_of_row[low], given.point_of_row[high], edge.weight});
    }
  }
  for (const LeftOut* left_out : {&loops, &twins, &repeats, &zeros, &dangling}) {
    if (left_out->places.empty() || (given.is_matrix && left_out != &dangling)) continue;
    clean.notices.push_back(tell_of(*left_out, given));
  }
  return clean;
}

}  // namespace sonclust::detail
