#pragma once

#include <filesystem>
#include <iosfwd>
#include <string_view>

#include <sonclust/cone_program.hpp>

namespace sonclust {

/// A problem in the Conic Benchmark Format, restated as a ConeProgram with the same variables.
/// The program's first rows are the file's constraints, in order; after them come rows for the
/// variables that lie in cones.
struct CbfProblem {
  ConeProgram program;
  /// Whether the file maximises. If so, its objective is minus the program's.
  bool maximize = false;
  /// For each of the file's constraints, the factor (1 or -1) that turns the program's s and z into
  /// the constraint's value and multiplier. It is -1 in the cone L-.
  Eigen::VectorXd row_signs;
};

/// Reads a file, plain or gzip, or standard input if the path is "-". Throws InputError, with the
/// line number, if it is broken or has integer, semidefinite, exponential or power parts.
CbfProblem read_cbf(const std::filesystem::path& path);

/// The same, from the text of a file.
CbfProblem parse_cbf(std::string_view text);

/// Writes the program as a minimisation, with numbers that read back exactly. Throws InputError if
/// it is invalid or has a quadratic objective, which the format cannot hold.
void write_cbf(const ConeProgram& program, std::ostream& out);

/// The same to a file, whole or not at all, and compressed if its name ends in ".gz".
void write_cbf(const ConeProgram& program, const std::filesystem::path& path);

}  // namespace sonclust
