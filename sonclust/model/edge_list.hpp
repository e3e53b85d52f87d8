#pragma once

#include <span>
#include <vector>

#include <sonclust/model.hpp>

#include "base/workers.hpp"

namespace sonclust::detail {

/// The edges among this many rows, turned so that i < j and sorted by (i, j), in linear time if the
/// degrees are bounded.
std::vector<Edge> sorted_edges(std::span<const Edge> edges, Index rows, Workers& workers);

/// The same, with the weights of each pair added up.
std::vector<Edge> summed_edges(std::span<const Edge> edges, Index rows, Workers& workers);

/// A user's edges as a Model holds them, without those of weight 0. Throws InputError, naming the
/// edge, on a row out of range, a self-loop, a repeat, or a weight that is negative or not finite.
std::vector<Edge> checked_edges(std::span<const Edge> edges, Index rows, Workers& workers);

}  // namespace sonclust::detail
