#pragma once

#include <vector>

#include "sonclust/search/job.hpp"

// The routes: the ways to the clusters at one lambda. A new penalty or model is a new entry here.
namespace sonclust::detail {

/// Whether the options let a solver run on a contracted problem, and not only on the whole one.
bool allows_contraction(const ClusterOptions& options);

/// Whether they let minimum cuts take the solver's place, where only one feature varies.
bool allows_cuts(const ClusterOptions& options);

/// The routes to try, in order, until one proves every cluster. The last is the partial proof.
std::vector<Route> routes_for(const Job& job);

/// Throws Interrupted if the run is stopped on the way.
Outcome take(Route route, Job& job);

}  // namespace sonclust::detail
