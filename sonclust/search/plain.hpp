#pragma once

#include "sonclust/proof/prover.hpp"

// Proofs without any contraction: a method runs on the whole program, and the certifier looks at
// each of its iterates.
namespace sonclust::detail {

/// An outcome, and the solution that a search at a larger lambda may start from.
struct PlainOutcome {
  Outcome outcome;
  Solution solution;
};

/// Whether the options allow anything but that.
bool allows_contraction(const ClusterOptions& options);

/// Runs the chosen method with the chosen test, at the model's current lambda.
PlainOutcome solve_plainly(Prover& prover, Run& run);

/// Looks for a proof in a given point, without running a method.
Outcome prove_point(Solution given, Prover& prover, Run& run);

/// What can be proved of a search that ended without a proof of every cluster.
Outcome salvage(const Attempt& attempt, Prover& prover, Run& run);

}  // namespace sonclust::detail
