#include "clustering_run.hpp"

#include <algorithm>

#include <fmt/core.h>

#include <sonclust/detail/messages.hpp>

#include "csv.hpp"
#include "exit_code.hpp"
#include "reports.hpp"

namespace sonclust::cli {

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
  console.say(fmt::format("{}, {} (lambda {}, {}, {:.2f} s)", counted(result.clusters, "cluster"),
                          verdict, result.lambda, counted(result.iterations, "iteration"),
                          result.seconds));
  return exit_code(result.status);
}

}  // namespace sonclust::cli
