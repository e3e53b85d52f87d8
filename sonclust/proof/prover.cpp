#include "sonclust/proof/prover.hpp"

#include <algorithm>
#include <utility>

#include "certify/verify.hpp"
#include "sonclust/graph/round_numbers.hpp"

namespace sonclust::detail {

Proof Prover::claim_all(const Partition& partition, Witness witness) const {
  return {scaled_.lambda(), scaled_.row_labels(partition), std::vector<bool>(partition.count, true),
          std::move(witness)};
}

Proof Prover::claim_none(const Partition& partition) const {
  Proof proof = claim_all(partition, ExactWitness{});
  proof.claimed.flip();
  return proof;
}

Verdict Prover::check(const Proof& proof) {
  const Run::InStage stage(run_, Stage::check, scaled_.problem().nodes());
  Verdict verdict = checker::verify(scaled_.model(), proof, run_.workers());
  if (verdict.centroid_error) {
    whole_ = verdict;
    whole_at_ = proof.lambda;
  }
  return verdict;
}

std::optional<double> Prover::centroid_error(const Matrix& centroids) const {
  return whole_at_ == scaled_.lambda() ? checker::error_of(centroids, whole_) : std::nullopt;
}

std::optional<Proof> Prover::prove_all(const Partition& partition, Witness witness) {
  Proof proof = claim_all(partition, std::move(witness));
  Verdict verdict = check(proof);
  if (verdict.accepted) return proof;
  refusal_ = std::move(verdict.objection);
  refused_at_ = proof.lambda;
  return std::nullopt;
}

Proof Prover::prove_some(const Solution& solution) {
  Proof best = claim_none(solution.partition);
  const auto consider = [&](Witness witness) {
    Proof proof = claim_all(solution.partition, std::move(witness));
    proof.claimed = check(proof).proved;
    if (std::ranges::count(proof.claimed, true) > std::ranges::count(best.claimed, true) &&
        check(proof).accepted) {
      best = std::move(proof);
    }
  };
  if (run_.options.test == Test::polished) consider(PartialWitness{scaled_.to_model(solution)});
  if (scaled_.model().multiplicative) consider(PublishedWitness{scaled_.to_model(solution)});
  return best;
}

std::optional<Proof> Prover::prove_nearby(const Solution& solution) {
  Proof proof = claim_all(solution.partition, PartialWitness{scaled_.to_model(solution)});
  proof.claimed = check(proof).proved;
  if (std::ranges::count(proof.claimed, false) > 0) {
    const double shift = std::max(checker::estimate_shift(scaled_.model(), proof, run_.workers()),
                                  std::numeric_limits<double>::min());
    if (!std::isfinite(2 * shift)) return std::nullopt;
    proof.nearby_shift = roundest_between(1.01 * shift, 1.2 * shift);
  }
  const Verdict verdict = check(proof);
  const bool holds = verdict.accepted || (verdict.proves_nearby && claimed_rows(proof) == 0);
  return holds ? std::optional(std::move(proof)) : std::nullopt;
}

Index claimed_rows(const Proof& proof) {
  return std::ranges::count_if(proof.labels, [&](int label) { return proof.claimed[label]; });
}

}  // namespace sonclust::detail
