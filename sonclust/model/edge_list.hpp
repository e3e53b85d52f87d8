#pragma once

#include <functional>
#include <span>
#include <vector>

#include <sonclust/model.hpp>
#include <sonclust/notice.hpp>

#include "base/workers.hpp"

namespace sonclust::detail {

/// The edges among this many rows, turned so that i < j and sorted by (i, j), in linear time if the
/// degrees are bounded.
std::vector<Edge> sorted_edges(std::span<const Edge> edges, Index rows, Workers& workers);

/// The same, with the weights of each pair added up.
std::vector<Edge> summed_edges(std::span<const Edge> edges, Index rows, Workers& workers);

/// Throws InputError if edge k has an end that is no row, or joins two rows with a weight that is
/// negative or not finite. `name` says how to speak of an edge.
void check_edge(std::span<const Edge> edges, Index k, Index rows,
                const std::function<Message(Index)>& name);

/// A user's edges as a Model holds them, without those of weight 0. Throws InputError, naming the
/// edge, on a row out of range, a self-loop, a repeat, or a weight that is negative or not finite.
std::vector<Edge> checked_edges(std::span<const Edge> edges, Index rows, Workers& workers);

}  // namespace sonclust::detail
