#pragma once

#include <string>

#include "commands.hpp"

namespace sonclust::cli {

/// Provenance::check for a run that wrote these files, in the syntax of a POSIX shell. If it kept
/// no certificate, a first line repeats the run to make one.
std::string check_lines(const ProblemArguments& problem, const ClusteringFiles& files,
                        const Clustering& result);

}  // namespace sonclust::cli
