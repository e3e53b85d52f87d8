#pragma once

#include "commands.hpp"
#include "console.hpp"
#include "outputs.hpp"
#include "problem.hpp"

namespace sonclust::cli {

/// What `cluster` and `audit` share: the outputs of one clustering, and its summary.
struct ClusteringRun {
  /// Checks the files. None may overwrite the problem's inputs, or `other_input`.
  ClusteringRun(const ProblemArguments& arguments, const ClusteringFiles& files,
                const OptionalPath& other_input = {});

  /// Writes the result, and returns the exit code.
  int finish();

  Console console;
  Outputs outputs;
  Problem problem;
  Clustering result;
};

}  // namespace sonclust::cli
