#include "sonclust/api/reasons.hpp"

#include <algorithm>

#include "certify/verify.hpp"

namespace sonclust::detail {
namespace {

Message what_happened(End end, const std::optional<Message>& refusal) {
  // A search whose every proof is refused goes on until it fails in some other way.
  if (const auto fault = checker::fault_of_arithmetic()) return *fault;
  switch (end) {
    case End::stalled:
      return "the interior-point method stalled before it could tell which rows fuse";
    case End::breakdown:
      return "the interior-point method ran out of precision before it could tell which rows fuse";
    case End::overloaded:
      return "no multipliers were found that hold every candidate cluster together";
    default:
      return refusal ? "the checker refused: " + *refusal : "no witness was found";
  }
}

}  // namespace

Message name_limit(Status limit, const ClusterOptions& options) {
  if (limit == Status::iteration_limit) {
    return {"the iteration limit of {}", options.max_iterations.value_or(0)};
  }
  return limit == Status::time_limit ? "the time limit" : "an interruption";
}

Message explain(const Level& level, const ClusterOptions& options) {
  const Clustering& result = level.clustering;
  const Message nearby(", and exact for a table whose rows are within {} of these",
                       result.nearby_shift.value_or(0));
  const Message extent("the labels are a guess, proved for {} of {} rows{}",
                       std::ranges::count(result.certified, true), result.labels.size(),
                       result.nearby_shift ? nearby : "");
  if (result.status != Status::inconclusive) {
    return {"{} came before a proof; {}", name_limit(result.status, options), extent};
  }
  return {"no proof was found: {}; {}", what_happened(level.end, level.refusal), extent};
}

Message explain_given_point(double gap, const std::optional<Message>& refusal) {
  return {"no proof was found from this point, whose duality gap is {:.3g}{}", gap,
          refusal ? "; the last refusal was: " + *refusal : ""};
}

}  // namespace sonclust::detail
