#pragma once

#include <iosfwd>

#include <sonclust/path.hpp>

#include "console.hpp"
#include "problem.hpp"

namespace sonclust::cli {

// The JSON of --report. It repeats the console's warnings.

void write_report(std::ostream& out, const Problem& problem, const Clustering& clustering,
                  const Console& console);
void write_report(std::ostream& out, const Problem& problem, const Path& path,
                  const Console& console);

}  // namespace sonclust::cli
