#pragma once

#include <span>
#include <vector>

#include "sonclust/graph/problem.hpp"

namespace sonclust::detail {

/// Some nodes of a problem, with the edges among them, as a problem of their own.
struct Excerpt {
  Problem problem;
  std::vector<Index> nodes;  ///< Their numbers in the whole.
  std::vector<Index> edges;
};

/// One excerpt for each key in 0..count-1; nodes with a negative key are left out. Edges that leave
/// an excerpt keep pulling with the multipliers `delta`, which moves its points. Where no edge
/// leaves, `delta` may be empty. The edges that are marked in `held` count as leaving.
std::vector<Excerpt> split(const Problem& whole, std::span<const int> keys, int count,
                           std::span<const double> delta, const std::vector<bool>& held = {});

/// What a solution of the whole has in the excerpt.
Solution part_of(const Excerpt& excerpt, const Solution& whole);

/// Copies a solution of the excerpt into one of the whole. Its clusters get labels that the whole
/// has not used yet, so the partition must be renumbered after the last excerpt.
void paste(const Excerpt& excerpt, const Solution& part, Solution& whole);

}  // namespace sonclust::detail
