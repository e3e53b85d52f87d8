#pragma once

#include "sonclust/search/job.hpp"

// The two routes that contract nothing. Each leaves its best guesses in the job if it fails.
namespace sonclust::detail {

/// Runs the chosen solver on the whole cone program, and stops at the first iterate from which the
/// chosen test proves every cluster.
Outcome solve_whole_program(Job& job);

/// Looks for a proof near the job's one guess, which is the caller's own point. No solver runs.
Outcome polish_given_point(Job& job);

}  // namespace sonclust::detail
