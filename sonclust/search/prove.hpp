#pragma once

#include "sonclust/proof/prover.hpp"
#include "sonclust/search/state.hpp"

namespace sonclust::detail {

/// What a proof is for. A level of a path keeps its state to go on from, and drops its proof. A
/// result is handed to the caller with its witness, which may take over the state's bulky flows.
enum class Purpose { level, result };

/// The proof of a settled state, if the checker accepts one.
std::optional<Proof> prove_state(SearchState& state, Purpose purpose, Prover& prover, Run& run);

}  // namespace sonclust::detail
