// The commands `cluster` and `audit`, which have the same outputs and the same summary.

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "check_lines.hpp"
#include "exit_code.hpp"
#include "inputs.hpp"

namespace sonclust::cli {
namespace {

void tell_of(const CountChoice& choice, bool has_range, Console& console) {
  constexpr double least_factor_worth_telling = 1.05;
  std::string text = fmt::format("chose {} (score {:.1f})",
                                 counted(choice.chosen.clusters, "cluster"), choice.chosen.score);
  if (!has_range && std::isinf(choice.lasts_to)) {
    text += fmt::format("; an estimate, which is not proved, has that count from lambda {:.3g} on",
                        choice.lasts_from);
  } else if (!has_range && choice.lasts_to > least_factor_worth_telling * choice.lasts_from) {
    text += fmt::format(
        "; an estimate, which is not proved, has that count from lambda {:.3g} to {:.3g}",
        choice.lasts_from, choice.lasts_to);
  }
  console.say(text);
  text = choice.runners_up.empty() ? "runners-up: none" : "runners-up:";
  for (const char* comma = ""; const auto& [clusters, score] : choice.runners_up) {
    text += fmt::format("{} {} (score {:.1f})", std::exchange(comma, ","), clusters, score);
  }
  console.say(text + "; the choice of level is a judgement, and is not proved");
}

/// Such as "3 clusters", or "5 clusters, 2 of them under 20 rows (strays: 7 rows in clusters 1,
/// 4)".
std::string describe_count(const Clustering& result, int min_size, const char* unit) {
  constexpr std::size_t most_listed = 8;
  const std::vector<int> strays = stray_clusters(result);
  if (strays.empty()) return counted(result.clusters, "cluster");
  return fmt::format("{}, {} of them under {} {} (strays: {} in {} {}{})",
                     counted(result.clusters, "cluster"), strays.size(), min_size, unit,
                     counted(std::ranges::count(result.outliers, true), "row"),
                     strays.size() > 1 ? "clusters" : "cluster",
                     fmt::join(std::span(strays).first(std::min(strays.size(), most_listed)), ", "),
                     strays.size() > most_listed ? " and so on" : "");
}

std::string describe_status(const Clustering& result) {
  if (result.status == Status::certified) return "certified";
  const bool is_refuted = result.verdict == AuditVerdict::refuted;
  return fmt::format("{}: {} of {} proved{}", is_refuted ? "refuted" : to_string(result.status),
                     std::ranges::count(result.certified, true),
                     counted(std::ssize(result.certified), "row"), is_refuted ? " right" : "");
}

void tell_of_breaks(std::span<const int> breaks, Console& console) {
  constexpr std::size_t most_listed = 20;
  console.say(breaks.empty()
                  ? "no break"
                  : fmt::format("new segments start at the rows {}{}",
                                fmt::join(breaks.first(std::min(breaks.size(), most_listed)), ", "),
                                breaks.size() > most_listed ? " and so on" : ""));
}

void summarize(const Provenance& inputs, const Fit& fitted, Console& console) {
  const ClusterOptions& options = inputs.request.solving;
  const Clustering& result = fitted.clustering;
  for (const Notice& notice : result.notices) console.tell(notice);
  if (fitted.is_reweighted) {
    console.say(
        "the edges were reweighted by earlier levels, and the proof is about those last weights");
  }
  if (fitted.breaks && fitted.is_complete) tell_of_breaks(*fitted.breaks, console);
  if (result.choice) tell_of(*result.choice, result.range.has_value(), console);
  if (result.range)
    console.say("these clusters are proved for every lambda " + describe(*result.range));
  if (!result.groups.empty()) {
    console.say(fmt::format("the column group has {}; that grouping is not proved",
                            counted(std::ranges::max(result.groups) + 1, "group")));
  }
  const int min_size = result.choice ? result.choice->min_size : options.min_size.value_or(1);
  const std::string work =
      result.method == "cuts" ? "minimum cuts"
      : result.method == "none"
          ? "0 iterations"
          : fmt::format("{} of {}", counted(result.iterations, "iteration"), result.method);
  console.say(
      fmt::format("{}, {} (lambda {}, {}, {:.2f} s)",
                  describe_count(result, min_size, options.size_by_weight ? "in weight" : "rows"),
                  describe_status(result), result.lambda, work, result.seconds));
  for (const Message& line : description_lines(inputs, fitted)) console.say(line.text());
}

/// One run of either command.
struct Job {
  /// Checks the output files, and then reads the problem. No output may overwrite its inputs, or
  /// `other_input`.
  Job(ProblemArguments arguments, const ClusteringFiles& files, const OptionalPath& other_input)
      : console(arguments.quiet),
        outputs({arguments.data, arguments.edges, arguments.neighbor_lists, other_input}) {
    add_files(outputs, files, inputs, fitted);
    arguments.request.describe =
        !arguments.quiet || files.description || files.report || files.page;
    inputs = read_inputs(arguments, console);
  }

  /// Clusters the inputs, writes the result, and returns the exit code.
  int finish(const ProblemArguments& arguments, const ClusteringFiles& files) {
    fitted = fit(begin_search(inputs), inputs.request);
    inputs.check = check_lines(arguments, files, fitted.clustering);
    write_outputs(outputs, inputs, fitted, console);
    summarize(inputs, fitted, console);
    return exit_code(fitted.clustering.status);
  }

  Console console;
  Outputs outputs;
  Provenance inputs;
  Fit fitted;
};

}  // namespace

int run(const ClusterCommand& command) {
  Job job(command.problem, command.files, {});
  if (command.files.trace) {
    job.inputs.request.solving.trace = [&](const TraceRow& row) {
      job.inputs.trace.push_back(row);
    };
  }
  const int code = job.finish(command.problem, command.files);
  suggest_best_graph(command.problem.request, job.fitted, job.console);
  return code;
}

int run(const AuditCommand& command) {
  Job job(command.problem, command.files, command.labels);
  job.inputs.request.proposed_labels =
      read_labels(command.labels, job.inputs.table, command.label_column, command.labels_format);
  return job.finish(command.problem, command.files);
}

}  // namespace sonclust::cli
