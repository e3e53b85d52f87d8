#pragma once

#include "sonclust/search/clusterer.hpp"

namespace sonclust::detail {

/// What can be said of a model's path before anything is solved.
struct Landmarks {
  int fewest_clusters = 0;         ///< One for each component.
  int most_clusters = 0;           ///< One for each set of identical neighbours.
  double before_first_fusion = 1;  ///< A lambda too small for distinct points to meet.
  double typical = 1;              ///< A lambda at which the edges pull by about the data's radius.
};

Landmarks find_landmarks(const ScaledModel& scaled);

/// For a search that is free to choose its values of lambda, and so steps around a hard one rather
/// than sit it out in extended precision.
ClusterOptions for_exploring(ClusterOptions options);

/// Solves at a round lambda near the geometric middle of the interval; if that cannot be certified,
/// at up to two others. `below` is a certified level to start from, or null.
Level solve_between(Clusterer& clusterer, double lower, double upper, const Level* below);

/// Past this, lambda is not raised in the hope of further fusions.
constexpr double kLargestLambda = 1e305;

}  // namespace sonclust::detail
