#include "tests/support/paths.hpp"

#include <cstdlib>

#include <fmt/format.h>

namespace sonclust::testing {

std::filesystem::path source_path(std::string_view relative) {
  return std::filesystem::path(SONCLUST_SOURCE_DIR) / relative;
}

std::optional<std::filesystem::path> shared_path(std::string_view relative) {
  const char* chosen = std::getenv("SONCLUST_SHARED");
  const auto path = (chosen != nullptr ? chosen : source_path("../shared")) / relative;
  if (std::filesystem::exists(path)) return path;
  fmt::print("SKIPPED: a test needs the reference data {}, which is absent\n", relative);
  return std::nullopt;
}

}  // namespace sonclust::testing
