#include "sonclust/model/given_lists.hpp"

#include <algorithm>
#include <utility>

#include <sonclust/error.hpp>

#include "base/table_summary.hpp"
#include "base/words.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {
namespace {

int count_others(std::span<const int> list, int row) {
  return static_cast<int>(
      std::ranges::count_if(list, [&](int other) { return other >= 0 && other != row; }));
}

void prefetch(std::span<const double> row) {
  constexpr std::size_t kInCacheLine = 8;
  for (std::size_t c = 0; c < row.size(); c += kInCacheLine) __builtin_prefetch(&row[c]);
}

}  // namespace

void require_list_for_each_row(const GivenLists& lists, Index rows) {
  if (std::ssize(lists) != rows) {
    throw InputError(Message("{} has {} for {}", Option{"neighbor-lists"},
                             counted(std::ssize(lists), "list"), counted(rows, "row")));
  }
}

void validate(const GivenLists& lists, Index rows) {
  require_list_for_each_row(lists, rows);
  std::vector<int> last_lister(rows, -1);
  for (int row = 0; row < rows; ++row) {
    const auto refuse = [&](const Message& fault) {
      throw InputError(Message("the list of neighbours of row {} {}", Row{row}, fault));
    };
    for (const int other : lists[row]) {
      if (other == -1 || other == row) continue;
      if (other < 0 || other >= rows) {
        refuse(Message("names {}, but the rows are 0 to {}{}", other, rows - 1,
                       other == rows ? "; if the lists count from 1, subtract 1 throughout" : ""));
      }
      if (last_lister[other] == row) refuse(Message("names row {} twice", Row{other}));
      last_lister[other] = row;
    }
    if (rows > 1 && count_others(lists[row], row) == 0) refuse("names no other row");
  }
}

GivenLists lists_among(const GivenLists& lists, std::span<const int> kept) {
  std::vector<int> place(lists.size(), -1);
  for (int k = 0; const int row : kept) place[row] = k++;
  GivenLists among;
  among.reserve(kept.size());
  for (const int row : kept) {
    for (int& other : among.emplace_back(lists[row])) other = other < 0 ? -1 : place[other];
  }
  return among;
}

int usual_length(const GivenLists& lists) {
  std::vector<double> lengths(lists.size());
  for (int row = 0; row < std::ssize(lists); ++row) lengths[row] = count_others(lists[row], row);
  return std::max(static_cast<int>(median_of(std::move(lengths))), 1);
}

NeighborLists find_neighbors(const PointSet& points, std::span<const int> point_of_row, int count,
                             const GivenLists& given, Workers& workers) {
  if (given.empty()) return nearest_neighbors(points, count, workers);
  NeighborLists lists(points.size(), std::min({count, usual_length(given), points.size() - 1}));
  if (lists.count() == 0) return lists;
  const Groups rows_of(point_of_row, points.size());
  const auto offer_to = [&](int p, int q) {
    if (q != p && !lists.names(p, q)) {
      offer(lists.of(p), {points.squared_distance(p, q), q, points.rows[q]});
    }
  };
  const auto offer_list = [&](int p, int lister) {
    for (const Index row : rows_of[lister]) {
      // The listed points lie anywhere in memory, so all are asked for before any is measured.
      for (const int other : given[row]) {
        if (other >= 0) prefetch(points.coordinates.row(point_of_row[other]));
      }
      for (const int other : given[row]) {
        if (other >= 0) offer_to(p, point_of_row[other]);
      }
    }
  };
  for_each_block(workers, points.size(), 64, [&](Index first, Index end) {
    for (auto p = static_cast<int>(first); p < end; ++p) {
      const auto is_full = [&] { return lists.of(p).back().point >= 0; };
      offer_list(p, p);
      if (is_full()) continue;
      for (const Neighbor& member : std::vector(lists.of(p).begin(), lists.of(p).end())) {
        if (member.point >= 0 && !is_full()) offer_list(p, member.point);
      }
      if (is_full()) continue;
      workers.checkpoint();
      for (int q = 0; q < points.size(); ++q) offer_to(p, q);
    }
  });
  return lists;
}

}  // namespace sonclust::detail
