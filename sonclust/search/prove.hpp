#pragma once

#include "sonclust/proof/prover.hpp"
#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// What becomes of a state's flows, which are most of the memory of a search and of its witness.
enum class Flows { keep, may_take };

/// The proof of a settled state, if the checker accepts one.
std::optional<Proof> prove_state(SearchState& state, Flows flows, Prover& prover, Run& run);

}  // namespace sonclust::detail
