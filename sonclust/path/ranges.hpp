#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "sonclust/search/clusterer.hpp"

// Proofs over intervals of lambda. A *range* is an interval on which one partition is proved, and a
// *bracket* is the short gap between two ranges, where something changes.
namespace sonclust::detail {

/// The widest bracket that is usual, relative to its lower end.
constexpr double kWidestUsualBracket = 1e-4;

/// Receives each level by rising lambda, with its Clustering::range set, and that range's proof.
/// Returns whether to go on.
using RangeConsumer = std::function<bool(Level level, RangeProof proof)>;

/// Proves one range after another, from this lambda up, until the last partition or a limit.
/// Returns the unproved level at which it gave up, if it did.
std::optional<Level> trace_ranges(double first, std::optional<SearchState> below,
                                  Clusterer& clusterer, const RangeConsumer& consume);

/// The ranges that meet an interval, by rising lambda, of which the first reaches no lower than
/// `floor`. They leave brackets between them, but cover `held` if that has a proof. After a limit
/// there may be none.
std::vector<RangeProof> prove_ranges_over(LambdaRange interval, double held, double floor,
                                          Clusterer& clusterer);

LambdaRange extent_of(const RangeProof& proof);

}  // namespace sonclust::detail
