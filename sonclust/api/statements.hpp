#pragma once

#include <optional>
#include <span>
#include <vector>

#include <sonclust/cluster.hpp>

// The sentences in which a verdict says what was proved.
namespace sonclust::detail {

/// What is kept of a range that the checker has accepted.
struct ProvedRange {
  LambdaRange extent;
  int clusters = 0;
  std::vector<int> labels;
};

/// For a certificate that the checker has accepted.
std::vector<Message> what_was_proved(const Certificate& certificate);

// These take ranges by rising start.

/// There is at least one. `chosen` is null, or the one that was asked about.
std::vector<Message> what_was_proved(const Model& model, std::span<const ProvedRange> ranges,
                                     const ProvedRange* chosen);
/// Why none covers the lambda, or that there is none.
Message explain_uncovered(std::span<const ProvedRange> ranges, std::optional<double> lambda);

}  // namespace sonclust::detail
