#include "sonclust/api/statements.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "sonclust/api/proved_ranges.hpp"

namespace sonclust::detail {
namespace {

Message in_the_file(const Model& model) {
  return {"for the {} and {} in the file", counted(model.points.rows(), "point"),
          counted(edge_count(model), "edge")};
}

Message of_clusters(const Certificate& certificate) {
  const Proof& proof = certificate.proof;
  const Index clusters = std::ranges::count(proof.claimed, true);
  const Message model("at lambda {}, {}", proof.lambda, in_the_file(certificate.model));
  if (clusters == std::ssize(proof.claimed)) {
    return {"verified: {}, the labels are exactly the {} of the minimiser", model,
            counted(clusters, "cluster")};
  }
  const Index rows =
      std::ranges::count_if(proof.labels, [&](int label) { return proof.claimed[label]; });
  return {
      "verified in part: {}, {} of the {} labels, on {}, mark exact clusters of the minimiser; "
      "this partial certificate proves nothing about the rest",
      model, clusters, proof.claimed.size(), counted(rows, "row")};
}

std::vector<LambdaRange> extents_of(std::span<const ProvedRange> ranges) {
  std::vector<LambdaRange> extents(ranges.size());
  std::ranges::transform(ranges, extents.begin(), &ProvedRange::extent);
  return extents;
}

LambdaRange span_of(std::span<const LambdaRange> extents) {
  return {extents.front().from, std::ranges::max(extents, {}, &LambdaRange::to).to};
}

}  // namespace

std::vector<Message> what_was_proved(const Certificate& certificate) {
  std::vector<Message> sentences{of_clusters(certificate)};
  if (const auto shift = certificate.proof.nearby_shift) {
    sentences.emplace_back(
        "all labels are exactly the clusters of a nearby table, whose rows are each within {} of "
        "those in the file, on the same graph",
        *shift);
  }
  return sentences;
}

std::vector<Message> what_was_proved(const Model& model, std::span<const ProvedRange> ranges,
                                     const ProvedRange* chosen) {
  const std::vector<LambdaRange> extents = extents_of(ranges);
  const std::vector<LambdaRange> brackets = brackets_between(extents);
  std::vector<Message> sentences;
  if (ranges.size() == 1) {
    return {Message(
        "verified: at every lambda {}, {}, the labels are exactly the {} of the minimiser",
        describe_range(extents[0]), in_the_file(model), counted(ranges[0].clusters, "cluster"))};
  }
  sentences.emplace_back(
      "verified: {}, {} give the exact clusters of the minimiser at every lambda {}, outside {}",
      in_the_file(model), counted(std::ssize(ranges), "range"), describe_range(span_of(extents)),
      counted(std::ssize(brackets), "open bracket"));
  for (const LambdaRange& bracket : brackets) {
    const auto clusters_at = [&](double lambda) {
      return std::ranges::find_if(
                 ranges, [&](const ProvedRange& range) { return range.extent.covers(lambda); })
          ->clusters;
    };
    sentences.emplace_back("open bracket: {}, between {} and {}", describe_range(bracket),
                           clusters_at(bracket.from), counted(clusters_at(bracket.to), "cluster"));
  }
  if (chosen != nullptr) {
    sentences.emplace_back("the range that was asked about has {}, at every lambda {}",
                           counted(chosen->clusters, "cluster"), describe_range(chosen->extent));
  }
  return sentences;
}

Message explain_uncovered(std::span<const ProvedRange> ranges, std::optional<double> lambda) {
  if (ranges.empty() || !lambda) return "the certificate claims no cluster";
  const std::vector<LambdaRange> extents = extents_of(ranges);
  for (const LambdaRange& bracket : brackets_between(extents)) {
    if (bracket.covers(*lambda))
      return {"lambda {} is in the open bracket {}", *lambda, describe_range(bracket)};
  }
  return {"the certificate is for lambda {}, and not {}", describe_range(span_of(extents)),
          *lambda};
}

}  // namespace sonclust::detail
