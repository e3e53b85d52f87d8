#include "sonclust/search/prove.hpp"

#include <utility>

#include "sonclust/search/driver.hpp"
#include "sonclust/stages/polish.hpp"
#include "sonclust/tuning.hpp"

namespace sonclust::detail {
namespace {

std::optional<Proof> submit(SearchState& state, Purpose purpose, Prover& prover) {
  const Clusters clusters = state.clusters();
  const bool takes = purpose == Purpose::result && state.problem().size() > tuning::kBulkyFlows;
  PolishedWitness witness = prover.scaled().polished_witness(
      clusters, takes ? state.release_flows() : std::vector(state.flows()));
  return prover.prove_all(clusters.partition, std::move(witness));
}

/// Polishes with the gradient in double-double, and routes the loads that this leaves.
bool sharpen(SearchState& state, Run& run) {
  Solution coarse = state.coarse();
  if (!polish(state.contracted(), coarse, Finish::sharp, 0, run)) return false;
  state.adopt(std::move(coarse));
  return route_again(state, run);
}

}  // namespace

std::optional<Proof> prove_state(SearchState& state, Purpose purpose, Prover& prover, Run& run) {
  if (auto proof = submit(state, purpose, prover)) return proof;
  // Near a fusion value, or with very uneven weights, rounding in double can exceed the room.
  return sharpen(state, run) ? submit(state, purpose, prover) : std::nullopt;
}

}  // namespace sonclust::detail
