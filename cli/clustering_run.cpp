#include "clustering_run.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <sonclust/detail/messages.hpp>

#include "csv.hpp"
#include "exit_code.hpp"
#include "reports.hpp"

namespace sonclust::cli {
namespace {

void tell_of(const CountChoice& choice, Console& console) {
  std::string text = fmt::format("chose {} (score {:.1f})",
                                 counted(choice.chosen.clusters, "cluster"), choice.chosen.score);
  if (std::isinf(choice.lasts_to)) {
    text += fmt::format(", which lasts from lambda {:.3g} on", choice.lasts_from);
  } else if (choice.lasts_to > choice.lasts_from) {
    text += fmt::format(", which lasts from lambda {:.3g} to {:.3g}, a factor of {:.3g}",
                        choice.lasts_from, choice.lasts_to, choice.lasts_to / choice.lasts_from);
  }
  console.say(text);
  text = choice.runners_up.empty() ? "runners-up: none" : "runners-up:";
  for (const char* comma = ""; const auto& [clusters, score] : choice.runners_up) {
    text += fmt::format("{} {} (score {:.1f})", std::exchange(comma, ","), clusters, score);
  }
  console.say(text + "; the choice of level is a judgement, and is not proved");
}

/// Such as "3 clusters", or "5 clusters, 2 of them under 20 rows".
std::string describe_count(const Clustering& result, int min_size) {
  std::vector<int> sizes(result.clusters);
  for (const int label : result.labels) ++sizes[label];
  const Index small = std::ranges::count_if(sizes, [&](int size) { return size < min_size; });
  return counted(result.clusters, "cluster") +
         (small > 0 ? fmt::format(", {} of them under {} rows", small, min_size) : "");
}

}  // namespace

ClusteringRun::ClusteringRun(const ProblemArguments& arguments, const ClusteringFiles& files,
                             const OptionalPath& other_input)
    : console(arguments.quiet), outputs({arguments.data, arguments.edges, other_input}) {
  outputs.add("--output", files.labels,
              [&](auto& out) { write_labels(out, problem.table, result); });
  outputs.add("--report", files.report,
              [&](auto& out) { write_report(out, problem, result, console); });
  outputs.add("--certificate", files.certificate,
              [&](auto& out) { write_certificate(out, problem.model, result.proof); });
  outputs.add("--centroids", files.centroids,
              [&](auto& out) { write_centroids(out, problem.table, result); });
  outputs.add("--save-edges", files.edges,
              [&](auto& out) { write_edges(out, problem.table, problem.model); });
  outputs.add("--plot", files.plot, [&](auto& out) {
    plot_clusters(out, problem.model, result, plot_options(arguments, problem.table));
  });
}

int ClusteringRun::finish() {
  console.erase_progress();
  result.message = detail::with_row_numbers(result.message, problem.table.rows);
  write_outputs(outputs, problem, console);
  if (!result.message.empty()) console.warn(result.message);
  std::string verdict =
      result.status == Status::certified
          ? "certified"
          : fmt::format("{}: {} of {} proved", to_string(result.status),
                        std::count(result.certified.begin(), result.certified.end(), true),
                        counted(std::ssize(result.certified), "row"));
  if (result.verdict == AuditVerdict::refuted) {
    verdict = fmt::format("refuted: {} of {} proved right",
                          std::count(result.certified.begin(), result.certified.end(), true),
                          counted(std::ssize(result.certified), "row"));
  }
  if (result.choice) tell_of(*result.choice, console);
  const int min_size =
      result.choice ? result.choice->min_size : problem.options.min_size.value_or(1);
  console.say(fmt::format("{}, {} (lambda {}, {}, {:.2f} s)", describe_count(result, min_size),
                          verdict, result.lambda, counted(result.iterations, "iteration"),
                          result.seconds));
  return exit_code(result.status);
}

}  // namespace sonclust::cli
