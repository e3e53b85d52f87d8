#pragma once

#include <sonclust/plot.hpp>

#include "commands.hpp"
#include "console.hpp"

namespace sonclust::cli {

struct Problem {
  Table table;
  Model model;
};

Table read_data(const ProblemArguments& arguments, Console& console);

/// Reads the edges, if any, and builds the model. Input ends here, so from here on Ctrl-C asks the
/// solver to stop instead of ending the process.
Problem make_problem(Table table, const ProblemArguments& arguments, Console& console);

PlotOptions plot_options(const ProblemArguments& arguments, const Table& table);

}  // namespace sonclust::cli
