#pragma once

#include "commands.hpp"
#include "console.hpp"

namespace sonclust::cli {

/// Reads the table and any edges, and prints what was read. The request tells the console of
/// notices and progress, so the console must outlive the result.
Provenance read_inputs(const ProblemArguments& arguments, Console& console);

/// Hands over the table's cells for a search. Input ends here, so from now on Ctrl-C asks the
/// solver to stop, and does not end the process.
Data begin_search(Provenance& inputs);

/// If there is no graph, only the labels and the report are written.
void write_outputs(Outputs& outputs, Provenance& inputs, const Prepared& prepared,
                   Console& console);

/// Says that there is a better graph, if the user chose none and got `knn`.
void suggest_best_graph(const Request& asked, const Prepared& prepared, Console& console);

}  // namespace sonclust::cli
