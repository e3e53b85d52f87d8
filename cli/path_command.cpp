#include <algorithm>

#include <fmt/format.h>

#include <sonclust/detail/messages.hpp>
#include <sonclust/tree.hpp>

#include "csv.hpp"
#include "exit_code.hpp"
#include "outputs.hpp"
#include "problem.hpp"
#include "reports.hpp"

namespace sonclust::cli {
namespace {

std::vector<std::string> leaf_names(const Table& table) {
  if (!table.names.empty()) return table.names;
  std::vector<std::string> numbers(table.rows.size());
  std::transform(table.rows.begin(), table.rows.end(), numbers.begin(),
                 [](int row) { return std::to_string(row); });
  return numbers;
}

Path find_path(const Problem& problem, const PathCommand& command) {
  if (problem.stopped) return problem.no_path();
  if (command.max_clusters)
    return cluster_path_top(problem.model, *command.max_clusters, problem.options);
  return command.lambdas.empty() ? cluster_path(problem.model, problem.options)
                                 : cluster_path(problem.model, command.lambdas, problem.options);
}

/// The last levels, with the fewest clusters, are the ones that people choose among.
void summarize(const Path& path, Console& console) {
  constexpr Index most_listed = 12;
  const Index first = std::max<Index>(0, std::ssize(path.levels) - most_listed);
  if (!path.levels.empty()) console.say(fmt::format("{:>14}  {:>8}  status", "lambda", "clusters"));
  if (first > 0) console.say(fmt::format("{:>14}", "..."));
  for (const Clustering& level : std::span(path.levels).subspan(first)) {
    console.say(
        fmt::format("{:>14}  {:>8}  {}", level.lambda, level.clusters, to_string(level.status)));
  }
  console.say(fmt::format("{}, {} ({}, {}, {:.2f} s)", counted(std::ssize(path.levels), "level"),
                          to_string(path.status), counted(std::ssize(path.fusions), "fusion"),
                          counted(std::ssize(path.splits), "split"), path.seconds));
}

}  // namespace

int run(const PathCommand& command) {
  Console console(command.problem.quiet);
  Problem problem;
  Path path;
  Tree tree;
  Outputs outputs({command.problem.data, command.problem.edges});
  outputs.add("--output", command.labels,
              [&](auto& out) { write_labels(out, problem.table, path); });
  outputs.add("--report", command.report,
              [&](auto& out) { write_report(out, problem, path, console); });
  outputs.add("--linkage", command.linkage, [&](auto& out) { write_matrix(out, tree.linkage); });
  outputs.add("--newick", command.newick,
              [&](auto& out) { write_newick(out, tree, leaf_names(problem.table)); });
  outputs.add("--save-edges", command.edges,
              [&](auto& out) { write_edges(out, problem.table, problem.model); });
  outputs.add("--plot", command.plot, [&](auto& out) {
    plot_path(out, problem.model, path, plot_options(command.problem, problem.table));
  });

  problem = make_problem(read_data(command.problem, console), command.problem, console);
  path = find_path(problem, command);
  path.message = detail::with_row_numbers(path.message, problem.table.rows);
  for (Clustering& level : path.levels) {
    level.message = detail::with_row_numbers(level.message, problem.table.rows);
  }
  console.erase_progress();
  if (!problem.stopped && (command.linkage || command.newick))
    tree = make_tree(problem.model, path);
  if (!tree.warning.empty()) console.warn(tree.warning);
  write_outputs(outputs, problem, console);
  if (!path.message.empty()) console.warn(path.message);
  summarize(path, console);
  return exit_code(path.status);
}

}  // namespace sonclust::cli
