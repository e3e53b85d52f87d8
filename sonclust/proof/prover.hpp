#pragma once

#include <optional>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/methods/iterate.hpp"

namespace sonclust::detail {

/// Turns partitions and witnesses into proofs, at the model's current lambda. Only it and the
/// RangeBuilder call the checker.
class Prover {
 public:
  Prover(const ScaledModel& scaled, Run& run) : scaled_(scaled), run_(run) {}

  /// The proof of every cluster, if the checker accepts it.
  std::optional<Proof> prove_all(const Partition& partition, Witness witness);
  /// The most that can be proved of these clusters, singly. It may be nothing.
  Proof prove_some(const Solution& solution);
  /// The same for a polished solution, with the claim that it is exact for a nearby table unless
  /// every cluster is proved. Returns nothing if the checker refuses that.
  std::optional<Proof> prove_nearby(const Solution& solution);
  Proof claim_none(const Partition& partition) const;

  const ScaledModel& scaled() const { return scaled_; }
  /// Why the checker last refused a proof of every cluster at this lambda, if it has.
  std::optional<Message> last_refusal() const {
    return refused_at_ == scaled_.lambda() ? std::optional(refusal_) : std::nullopt;
  }
  /// How far these can be from the true centroids, if the checker has proved every cluster.
  std::optional<double> centroid_error(const Matrix& centroids) const;

 private:
  Proof claim_all(const Partition& partition, Witness witness) const;
  Verdict check(const Proof& proof);

  const ScaledModel& scaled_;
  Run& run_;
  Message refusal_;
  double refused_at_ = -1;
  Verdict whole_;  // The last that proved every cluster.
  double whole_at_ = -1;
};

Index claimed_rows(const Proof& proof);

}  // namespace sonclust::detail
