#pragma once

#include <optional>

#include "sonclust/methods/iterate.hpp"

// The finding side of the test of Jiang and Vavasis, for multiplicative problems.
namespace sonclust::detail {

/// Greedy balls of radius gap^0.75, in units where the data's radius and the mean weight are 1.
Partition ball_candidates(const Problem& problem, const Solution& solution, double gap);

/// The components of the edges with |y - threshold delta| <= threshold, which are those that a
/// step of ADMM with lambda / nu = threshold would close. This holds for any weights.
Partition shrinkage_candidates(const Problem& problem, const Solution& solution, double threshold);

/// For each edge inside a candidate of weight R, its CGR subgradient over lambda:
/// q = (g_from - g_to) / (scale R) - delta, with g = a + (inner flow) / r. Otherwise zero.
std::vector<double> cgr_subgradients(const Problem& problem, const Solution& solution);

/// How the solution's partition fares, in plain floating point.
struct PublishedMargins {
  double cgr = 1;  ///< 1 - max |q|.
  /// min D / (2 gap) - 1, where D is the inertia of x over the union of two candidates.
  double separation = std::numeric_limits<double>::infinity();

  bool look_sufficient() const { return cgr >= 0 && separation > 0; }
};

PublishedMargins published_margins(const Problem& problem, const Solution& solution, double gap);

}  // namespace sonclust::detail
