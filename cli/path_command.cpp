#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <sonclust/tree.hpp>

#include "exit_code.hpp"
#include "inputs.hpp"

namespace sonclust::cli {
namespace {

std::vector<std::string> leaf_names(const Table& table) {
  if (!table.names.empty()) return table.names;
  std::vector<std::string> numbers(table.rows.size());
  std::transform(table.rows.begin(), table.rows.end(), numbers.begin(),
                 [](int row) { return std::to_string(row); });
  return numbers;
}

/// The last levels, with the fewest clusters, are the ones that people choose among.
void summarize(const Path& path, Console& console) {
  constexpr Index most_listed = 12;
  const Index first = std::max<Index>(0, std::ssize(path.levels) - most_listed);
  const bool has_ranges = std::ranges::any_of(
      path.levels, [](const Clustering& level) { return level.range.has_value(); });
  if (!path.levels.empty()) console.say(fmt::format("{:>14}  {:>8}  status", "lambda", "clusters"));
  if (first > 0) console.say(fmt::format("{:>14}", "..."));
  for (const Clustering& level : std::span(path.levels).subspan(first)) {
    console.say(fmt::format("{:>14}  {:>8}  {}{}", level.lambda, level.clusters,
                            to_string(level.status),
                            level.range ? fmt::format(" {}", describe(*level.range)) : ""));
  }
  if (!has_ranges && path.levels.size() > 1)
    console.say("between these levels the tree is an estimate, which --ranges can prove");
  console.say(fmt::format("{}, {} ({}, {}, {:.2f} s)", counted(std::ssize(path.levels), "level"),
                          to_string(path.status), counted(std::ssize(path.fusions), "fusion"),
                          counted(std::ssize(path.splits), "split"), path.seconds));
}

}  // namespace

int run(const PathCommand& command) {
  Console console(command.problem.quiet);
  Provenance inputs;
  PathFit fitted;
  Tree tree;
  const Table& table = inputs.table;
  const Path& path = fitted.path;
  Outputs outputs({command.problem.data, command.problem.edges, command.problem.neighbor_lists});
  outputs.add("output", command.labels, [&](auto& out) { write_labels(out, table, path); });
  outputs.add("report", command.report, [&](auto& out) { write_report(out, inputs, fitted); });
  outputs.add("linkage", command.linkage, [&](auto& out) { write_matrix(out, tree.linkage); });
  outputs.add("scaled-linkage", command.scaled_linkage,
              [&](auto& out) { write_matrix(out, tree.scaled_linkage); });
  outputs.add("newick", command.newick,
              [&](auto& out) { write_newick(out, tree, leaf_names(table)); });
  outputs.add("save-edges", command.edges,
              [&](auto& out) { write_edges(out, table, fitted.model); });
  outputs.add("plot", command.plot,
              [&](auto& out) { plot_path(out, fitted.model, path, plot_options(inputs, fitted)); });

  RangeSink write_range = add_certificate(outputs, command.certificate, fitted);

  inputs = read_inputs(command.problem, console);
  inputs.request.on_range = std::move(write_range);
  fitted = fit_path(begin_search(inputs), inputs.request);
  if (fitted.is_complete && (command.linkage || command.scaled_linkage || command.newick))
    tree = make_tree(fitted.model, path);
  if (!tree.warning.empty()) console.tell({"inexact_tree", tree.warning});
  write_outputs(outputs, inputs, fitted, console);
  for (const Notice& notice : path.notices) console.tell(notice);
  summarize(path, console);
  suggest_best_graph(command.problem.request, fitted, console);
  return exit_code(path.status);
}

}  // namespace sonclust::cli
