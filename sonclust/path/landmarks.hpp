#pragma once

#include "sonclust/search/level.hpp"

namespace sonclust::detail {

/// What can be said of a problem's path before anything is solved.
struct Landmarks {
  int fewest_clusters = 0;  ///< One for each component.
  /// One for each node. With multiplicative weights identical points never part, and count as one.
  int most_clusters = 0;
  double before_first_fusion = 1;  ///< A lambda too small for distinct points to meet.
};

Landmarks find_landmarks(const Problem& problem);

/// A lambda at which the forecast expects about this many clusters.
double expect_count(const Problem& problem, int clusters, Run& run);

/// For a search that is free to choose its values of lambda, and so steps around a hard one rather
/// than sit it out in extended precision.
ClusterOptions for_exploring(ClusterOptions options);

/// Round values of lambda near the geometric middle of an interval, from the best placed.
std::array<double, 3> places_between(double lower, double upper);

}  // namespace sonclust::detail
