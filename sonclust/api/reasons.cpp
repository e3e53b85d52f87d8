#include "sonclust/api/reasons.hpp"

#include <algorithm>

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

std::string explain(const Level& level, const Run& run) {
  const Clustering& result = level.clustering;
  const std::string extent =
      fmt::format("the labels are a guess, proved for {} of {} rows",
                  std::ranges::count(result.certified, true), result.labels.size());
  if (result.status != Status::inconclusive) {
    return fmt::format("{} came before a proof; {}", name_limit(result.status, run), extent);
  }
  return fmt::format("no proof was found: {}; {}", what_happened(level.end, level.refusal), extent);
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
