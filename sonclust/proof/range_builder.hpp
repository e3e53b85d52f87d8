#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sonclust/graph/scaled_model.hpp"
#include "sonclust/stages/contracted_path.hpp"

namespace sonclust::detail {

/// Builds the proof of one partition over an interval, from proofs of it at single values of
/// lambda, which become its *stations*. The *knots* between them come from the contracted problem.
class RangeBuilder {
 public:
  /// A station that is not linked to those before it yet.
  struct Stop {
    Station station;
    ContractedPath::Point point;
  };

  /// The proof claims every cluster, and `clusters` are its own, in the problem's terms.
  RangeBuilder(const ScaledModel& scaled, Proof first, const Clusters& clusters, Run& run);
  RangeBuilder(const RangeBuilder&) = delete;
  RangeBuilder& operator=(const RangeBuilder&) = delete;
  ~RangeBuilder();

  /// The lambda of the last station.
  double reached() const { return last_.lambda; }
  Index stations() const { return std::ssize(range_.stations); }
  /// Whether no edge joins two clusters, so that the partition lasts for ever.
  bool is_final() const { return is_final_; }
  /// Whether any test takes the first proof further than its own lambda.
  bool can_grow() const;
  /// A lambda that is short of the next meeting of neighbours by at most this share of itself.
  double approach_meeting(double share);

  /// The stop for a proof at a larger lambda, unless that has another partition, or a witness that
  /// does not go with the first.
  std::optional<Stop> stop_for(Proof proof, const Clusters& clusters) const;
  /// Makes it the next station, unless another is needed on the way. It is used up only on success.
  bool link(Stop& stop);
  /// What the checker accepts: all of the range, or else as many of its stations as it can.
  std::optional<RangeProof> finish() &&;

 private:
  struct Linker;

  Stop make_stop(Proof proof, const Clusters& clusters) const;

  const ScaledModel& scaled_;
  Run& run_;
  RangeProof range_;
  bool is_final_ = false;
  ContractedPath path_;  // Its nodes are numbered like the labels.
  ContractedPath::Point last_;
  std::unique_ptr<Linker> linker_;  // Null unless the interval test applies.
};

}  // namespace sonclust::detail
