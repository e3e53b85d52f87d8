#include "problem.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include <sonclust/detail/messages.hpp>
#include <sonclust/error.hpp>

#include "process.hpp"

namespace sonclust::cli {
namespace {

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 20;
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), most_listed); ++k) {
    list += (k > 0 ? ", " : "") + names[k];
  }
  if (names.size() > most_listed) list += fmt::format(" and {} more", names.size() - most_listed);
  return list;
}

ModelOptions model_options(const Table& table, const ProblemArguments& arguments,
                           Console& console) {
  ModelOptions options = arguments.model;
  options.weights = table.weights;
  options.threads = arguments.solving.threads;
  if (arguments.edges) {
    EdgeList list = read_edges(*arguments.edges, table, arguments.edges_from_one ? 1 : 0,
                               arguments.edges_format);
    for (const std::string& warning : list.warnings) console.warn(warning);
    options.graph = GraphKind::edges;
    options.edges = std::move(list.edges);
  }
  return options;
}

detail::TimedModel timed_model(const Table& table, ModelOptions options,
                               const ClusterOptions& limits, Console& console) {
  try {
    detail::TimedModel built = detail::make_timed_model(table.points, std::move(options), limits);
    for (const Index feature : built.notes.flat_features) {
      console.warn(fmt::format(
          "column \"{}\" varies only by rounding, so --standardize counts it as constant",
          table.features[feature]));
    }
    return built;
  } catch (const InputError& error) {
    throw InputError(detail::with_row_numbers(error.what(), table.rows));
  }
}

}  // namespace

Table read_data(const ProblemArguments& arguments, Console& console) {
  TableOptions options = arguments.table;
  options.check_scales = !arguments.model.standardize;
  Table table = read_table(arguments.data, options);
  console.say(fmt::format("{}, {}: {}", counted(table.points.rows(), "row"),
                          counted(table.points.cols(), "feature"), listed(table.features)));
  if (!table.left_out.empty()) console.say("left out: " + listed(table.left_out));
  if (!table.imputed.empty()) {
    console.say(fmt::format("filled {} from the nearest rows; the proof is about the filled table",
                            counted(std::ssize(table.imputed), "missing cell")));
  }
  for (const std::string& warning : table.warnings) console.warn(warning);
  return table;
}

Model build_model(const Table& table, const ProblemArguments& arguments, Console& console) {
  return timed_model(table, model_options(table, arguments, console), {}, console).model;
}

Problem make_problem(Table table, const ProblemArguments& arguments, Console& console) {
  ModelOptions options = model_options(table, arguments, console);
  catch_interrupts();
  const double read_seconds = console.seconds();
  const ClusterOptions limits = console.watch(arguments.solving);
  const GraphKind graph = options.graph;
  Problem problem{timed_model(table, std::move(options), limits, console),
                  {},
                  read_seconds,
                  {},
                  graph,
                  arguments.model.metric};
  problem.options = problem.remaining(limits);
  table.points = {};
  problem.table = std::move(table);
  if (const int components = count_components(problem.model); components > 1 && !problem.stopped) {
    console.warn(
        fmt::format("the graph is disconnected: it has {0} components, so no lambda gives "
                    "fewer than {0} clusters",
                    components));
  }
  return problem;
}

void write_outputs(Outputs& outputs, const Problem& problem, Console& console) {
  if (problem.stopped) {
    const std::vector<std::string> dropped = outputs.keep_only({"--output", "--report"});
    if (!dropped.empty()) console.warn("not written, for want of a graph: " + listed(dropped));
  }
  outputs.write();
}

PlotOptions plot_options(const ProblemArguments& arguments, const Table& table) {
  return {arguments.data == "-" ? "" : arguments.data.filename(), table.features, table.names};
}

}  // namespace sonclust::cli
