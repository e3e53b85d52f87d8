#include "sonclust/search/reasons.hpp"

#include <fmt/format.h>

#include <sonclust/detail/messages.hpp>

namespace sonclust::detail {
namespace {

std::string what_happened(End end, const std::string& refusal) {
  switch (end) {
    case End::stalled:
      return "the interior-point method stalled before it could tell which rows fuse";
    case End::breakdown:
      return "the interior-point method ran out of precision before it could tell which rows fuse";
    case End::overloaded:
      return "no flows were found that hold every candidate cluster together";
    default:
      return refusal.empty() ? "no witness was found" : "the checker refused: " + refusal;
  }
}

}  // namespace

std::string name_limit(Status limit, const Run& run) {
  if (limit == Status::iteration_limit) {
    return fmt::format("the iteration limit of {}", run.options.max_iterations.value_or(0));
  }
  return limit == Status::time_limit ? "the time limit" : "an interruption";
}

std::string explain(const Outcome& outcome, const std::string& refusal, const Run& run) {
  if (outcome.end == End::done) return {};
  const std::string extent = fmt::format("the labels are a guess, proved for {} of {} rows",
                                         claimed_rows(outcome.proof), outcome.proof.labels.size());
  if (const auto limit = run.limit()) {
    return fmt::format("{} came before a proof; {}", name_limit(*limit, run), extent);
  }
  return fmt::format("no proof was found: {}; {}", what_happened(outcome.end, refusal), extent);
}

std::string mention_huge_cell(const Model& model) {
  const std::vector<HugeCell> cells = find_huge_cells(model.points);
  if (cells.empty()) return "";
  return fmt::format("; in row {}, feature {}, {}", cells[0].row, cells[0].column,
                     cells[0].warning);
}

std::string explain_given_point(double gap, const std::string& refusal) {
  return fmt::format("no proof was found from this point, whose duality gap is {:.3g}{}{}", gap,
                     refusal.empty() ? "" : "; the last refusal was: ", refusal);
}

}  // namespace sonclust::detail
