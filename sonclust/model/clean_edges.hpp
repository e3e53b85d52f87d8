#pragma once

#include <functional>
#include <span>
#include <vector>

#include <sonclust/model.hpp>
#include <sonclust/notice.hpp>

namespace sonclust::detail {

/// A graph as a user gave it.
struct GivenGraph {
  std::span<const Edge> edges;
  /// For each row of the data, its point in the model, or -1 if the row was left out.
  std::span<const int> point_of_row;
  /// How to speak of the edge at this place in the list, as in "line 7".
  std::function<Message(Index)> name;
  /// Whether these are the entries of a matrix, where loops, zeros and both directions are usual.
  bool is_matrix = false;
  /// In a file, a pair that is listed twice in one direction is an error, and of two weights that
  /// agree the first stands. Elsewhere the least stands. Stored certificates rely on both rules.
  bool is_file = false;
};

struct CleanGraph {
  std::vector<Edge> edges;      ///< Between points, sorted, with i < j.
  std::vector<Notice> notices;  ///< Of what was left out. Their rows are those of the data.
};

/// Leaves out self-loops, zero weights and edges to rows that were left out. A pair that is given
/// twice, with weights that agree to rounding, is one edge. Throws InputError
/// on a row that does not exist, a bad weight, or a pair with two different weights.
CleanGraph clean_edges(const GivenGraph& given);

/// The same for a list in memory, among so many rows, of which those in `kept` have points.
CleanGraph clean_edges(std::span<const Edge> edges, bool is_matrix, std::span<const int> kept,
                       Index rows);

}  // namespace sonclust::detail
