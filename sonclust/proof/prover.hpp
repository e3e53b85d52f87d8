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
  /// Two rows whose cluster holds by less than the rounding of the input, if an exact search saw
  /// any.
  std::optional<std::pair<int, int>> fragile = {};
  bool has_tie = false;  ///< Whether it saw a cut with no room.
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
  /// Why the checker last refused a proof of every cluster at this lambda, if it has.
  std::string last_refusal() const { return refused_at_ == scaled_.lambda() ? refusal_ : ""; }
  /// How far these can be from the true centroids, if the checker has proved every cluster.
  std::optional<double> centroid_error(const Matrix& centroids) const;

 private:
  Proof claim_all(const Partition& partition, Witness witness) const;
  Verdict check(const Proof& proof);

  const ScaledModel& scaled_;
  Run& run_;
  std::string refusal_;
  double refused_at_ = -1;
  Verdict whole_;  // The last that proved every cluster.
  double whole_at_ = -1;
};

Index claimed_rows(const Proof& proof);

}  // namespace sonclust::detail
