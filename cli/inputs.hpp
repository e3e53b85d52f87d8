#pragma once

#include <sonclust/plot.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "outputs.hpp"

namespace sonclust::cli {

/// What the files of a command hold, as the library takes it.
struct Inputs {
  Table table;
  Request request;  ///< It tells the console of notices and progress.
  double seconds = 0;
};

/// Reads the table and any edges, and prints what was read. The console must outlive the result.
Inputs read_inputs(const ProblemArguments& arguments, Console& console);

/// Hands over the table's cells for a search. Input ends here, so from now on Ctrl-C asks the
/// solver to stop, and does not end the process.
Matrix begin_search(Inputs& inputs);

/// If there is no graph, only the labels and the report are written.
void write_outputs(Outputs& outputs, const Prepared& prepared, Console& console);

/// The names of the model's coordinates.
std::vector<std::string> feature_names(const Prepared& prepared);

PlotOptions plot_options(const ProblemArguments& arguments, const Table& table,
                         const Prepared& prepared);

}  // namespace sonclust::cli
