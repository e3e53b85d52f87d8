#pragma once

#include <vector>

#include "sonclust/graph/problem.hpp"

// One huge cell makes a few edges so long that the methods, which work to one tolerance, cannot see
// the others. But such an edge hardly turns, so its pull is known before anything is solved.
namespace sonclust::detail {

/// For each edge, whether it is above the highest leap of several powers of ten in their lengths.
/// Empty if there is no leap.
std::vector<bool> find_long_edges(const Problem& problem);

/// The same, but empty too if their pulls could move some node a noticeable share of their length.
std::vector<bool> find_far_edges(const Problem& problem);

/// Gives those edges the multipliers that they have at the data.
void pull_along(const Problem& problem, const std::vector<bool>& far, std::vector<double>& delta);

}  // namespace sonclust::detail
