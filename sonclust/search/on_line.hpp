#pragma once

#include "sonclust/line/line.hpp"
#include "sonclust/search/level.hpp"
#include "sonclust/search/plain.hpp"
#include "sonclust/search/prove.hpp"

namespace sonclust::detail {

/// Solves exactly at the model's current lambda, which is positive, and proves that. A result
/// without ties gets a polished witness if it can, which the checkers of every release accept.
PlainOutcome prove_on_line(const Line& line, Purpose purpose, Problem& problem, Prover& prover,
                           Run& run);

/// Exact levels of a contracted line, with a label for each of its nodes. They are not checked.
LevelSolver probes_of(Line contracted, Run& run);

}  // namespace sonclust::detail
