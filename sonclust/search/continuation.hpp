#pragma once

#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// Carries on in extended precision, if `given` is a run in which double gave out. Returns it as it
/// is otherwise, or if the options forbid that, or if it would take minutes.
///
/// For the polished test, what `given` fuses with room to spare is contracted first. That cannot
/// cause a false proof, since the stop test is shown iterates of the whole problem.
Attempt continue_in_extended_precision(const Problem& problem, Attempt given, Run& run,
                                       const StopTest& stop_test);

}  // namespace sonclust::detail
