#pragma once

#include "sonclust/proof/prover.hpp"
#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// What a proof is for. A level of a path drops its proof, and keeps its state for the next lambda.
/// A result goes to the caller with its witness, which on a large problem takes the state's
/// multipliers instead of copying them.
enum class Purpose { level, result };

/// Submits a state that settle() has finished to the checker, and returns the proof if it is
/// accepted. After a refusal it refines the state and submits it once more.
std::optional<Proof> prove_state(SearchState& state, Purpose purpose, Prover& prover, Run& run);

}  // namespace sonclust::detail
