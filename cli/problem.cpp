#include "problem.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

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

}  // namespace

Table read_data(const ProblemArguments& arguments, Console& console) {
  TableOptions options = arguments.table;
  options.check_scales = !arguments.model.standardize;
  Table table = read_table(arguments.data, options);
  console.say(fmt::format("{}, {}: {}", counted(table.points.rows(), "row"),
                          counted(table.points.cols(), "feature"), listed(table.features)));
  if (!table.left_out.empty()) console.say("left out: " + listed(table.left_out));
  for (const std::string& warning : table.warnings) console.warn(warning);
  return table;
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

Problem make_problem(Table table, const ProblemArguments& arguments, Console& console) {
  ModelOptions options = model_options(table, arguments, console);
  catch_interrupts();
  const double read_seconds = console.seconds();
  const ClusterOptions limits = console.watch(arguments.solving);
  Problem problem{
      detail::make_timed_model(table.points, std::move(options), limits), {}, read_seconds, {}};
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
