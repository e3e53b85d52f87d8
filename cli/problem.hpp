#pragma once

#include <sonclust/detail/timed_model.hpp>
#include <sonclust/plot.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "outputs.hpp"

namespace sonclust::cli {

struct Problem : detail::TimedModel {
  Table table;  ///< Its points have gone to the model.
  double read_seconds = 0;
  ClusterOptions options;  ///< For the search.
  GraphKind graph = GraphKind::knn;
  Metric metric = Metric::euclidean;
};

Table read_data(const ProblemArguments& arguments, Console& console);

/// Reads the edges, if any, and builds the model with no limit on time.
Model build_model(const Table& table, const ProblemArguments& arguments, Console& console);

/// Reads the edges, if any, and builds the model. Input ends here, so from here on Ctrl-C asks the
/// solver to stop instead of ending the process.
Problem make_problem(Table table, const ProblemArguments& arguments, Console& console);

/// If there is no graph, only the labels and the report are written.
void write_outputs(Outputs& outputs, const Problem& problem, Console& console);

PlotOptions plot_options(const ProblemArguments& arguments, const Table& table);

}  // namespace sonclust::cli
