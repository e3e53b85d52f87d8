#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <sonclust/cone_program.hpp>

namespace sonclust {

/// A CBF, MPS or QPS file, restated as a ConeProgram with the same variables.
struct ProblemFile {
  ConeProgram program;
  /// Whether the file maximises. If so, its objective is minus the program's.
  bool maximize = false;
  /// This matrix times the program's z gives a multiplier for each of the file's constraints. In
  /// CBF it lies in the dual of the constraint's cone. In MPS it is the rate at which the file's
  /// optimum changes with the row's bound, and rows of type N have none.
  Eigen::SparseMatrix<double> multipliers;
  /// Both are empty for CBF, which has no names.
  std::vector<std::string> variable_names;
  std::vector<std::string> constraint_names;
  /// What is doubtful in the file, each with its line.
  std::vector<std::string> warnings;
};

/// Reads a file, plain or gzip, or standard input if the path is "-". The format is that of the
/// file's extension, or else of its first lines. Throws InputError, with the line number, if it is
/// broken or has a part that is no cone program, such as integer variables.
ProblemFile read_problem(const std::filesystem::path& path);

/// The same, from the text of a file.
ProblemFile parse_problem(std::string_view text);

}  // namespace sonclust
