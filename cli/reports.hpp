#pragma once

#include <iosfwd>

#include "inputs.hpp"

namespace sonclust::cli {

// The JSON of --report. It repeats the notices that the console has had, and adds the result's.

void write_report(std::ostream& out, const Inputs& inputs, const Fit& fitted,
                  const Console& console);
void write_report(std::ostream& out, const Inputs& inputs, const PathFit& fitted,
                  const Console& console);

}  // namespace sonclust::cli
