#pragma once

#include <filesystem>
#include <optional>

#include <sonclust/cone_settings.hpp>

namespace sonclust::cli {

struct SolveCommand {
  std::filesystem::path problem;
  ConeSettings settings;
  std::optional<double> tolerance;
  int threads = 0;
  bool quiet = false;
  std::optional<std::filesystem::path> report;
  std::optional<std::filesystem::path> solution;
};
int run(const SolveCommand& command);

}  // namespace sonclust::cli
