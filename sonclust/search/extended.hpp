#pragma once

#include "sonclust/methods/run.hpp"

namespace sonclust::detail {

/// Carries on in extended precision from `last`, an iterate at which double gave out, and replaces
/// it by the last iterate of that run. Does nothing if the options forbid it
/// or if it would take minutes.
///
/// For the polished test, what `last` fuses with room to spare is contracted first. That cannot
/// cause a false proof, since the watcher is shown iterates of the whole problem.
void continue_in_extended_precision(const Problem& problem, Solution& last, Run& run,
                                    const Watcher& watcher);

}  // namespace sonclust::detail
