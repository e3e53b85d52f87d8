#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sonclust/fit.hpp>
#include <sonclust/result_files.hpp>
#include <sonclust/table.hpp>

namespace sonclust::cli {

// Each command is a struct of its arguments, and a function that returns the exit code or throws
// InputError. The path "-" is standard input or output.

using OptionalPath = std::optional<std::filesystem::path>;

/// What every command that solves a model is told.
struct ProblemArguments {
  std::filesystem::path data;
  TableOptions table;
  Request request;  ///< Without what the files hold.
  OptionalPath edges;
  FileFormat edges_format;
  bool edges_from_one = false;
  OptionalPath neighbor_lists;
  FileFormat lists_format;
  bool quiet = false;
  /// The words of the command line that `verify` needs to build the model again; and those that set
  /// the goal.
  std::vector<std::string> model_words;
  std::vector<std::string> goal_words;
};

struct ClusterCommand {
  ProblemArguments problem;
  ClusteringFiles files = {.labels = "-"};
};
int run(const ClusterCommand& command);

struct AuditCommand {
  ProblemArguments problem;
  std::filesystem::path labels;
  std::optional<std::string> label_column;
  FileFormat labels_format;
  ClusteringFiles files = {.labels = "-"};
};
int run(const AuditCommand& command);

struct PathCommand {
  ProblemArguments problem;
  std::filesystem::path labels = "-";
  OptionalPath report;
  OptionalPath linkage;
  OptionalPath newick;
  OptionalPath edges;
  OptionalPath plot;
  OptionalPath certificate;
  OptionalPath scaled_linkage;
};
int run(const PathCommand& command);

struct VerifyCommand {
  std::filesystem::path certificate;
  bool has_data = false;
  ProblemArguments problem;
  OptionalPath labels;
  std::optional<std::string> label_column;
  FileFormat labels_format;
  bool whole = false;
};
int run(const VerifyCommand& command);

struct GenerateCommand {
  enum class Shape { moons, gaussians };

  Shape shape = Shape::moons;
  Index points = 500;
  std::uint64_t seed = 0;
  std::filesystem::path output = "-";
};
int run(const GenerateCommand& command);

}  // namespace sonclust::cli
