#pragma once

#include <optional>
#include <string>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// What came of the search at one lambda. The proof is of every cluster if the end is `done`.
struct Outcome {
  End end = End::limit;
  Clusters clusters;
  Proof proof;
};

/// Turns partitions and witnesses into proofs, at the model's current lambda. Nothing else in the
/// search calls verify().
class Prover {
 public:
  Prover(const ScaledModel& scaled, Run& run) : scaled_(scaled), run_(run) {}

  /// The proof of every cluster, if the checker accepts it.
  std::optional<Proof> prove_all(const Partition& partition, Witness witness);
  /// The most that can be proved of these clusters, singly. It may be nothing.
  Proof prove_some(const Solution& solution);
  Proof claim_none(const Partition& partition) const;

  const ScaledModel& scaled() const { return scaled_; }
  /// Why the checker last refused a proof of every cluster, if it has.
  const std::string& last_refusal() const { return last_refusal_; }

 private:
  Proof claim_all(const Partition& partition, Witness witness) const;
  Verdict check(const Proof& proof);

  const ScaledModel& scaled_;
  Run& run_;
  std::string last_refusal_;
};

Index claimed_rows(const Proof& proof);

}  // namespace sonclust::detail
