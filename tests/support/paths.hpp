#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace sonclust::testing {

/// A file of the project, by its path from the root.
std::filesystem::path source_path(std::string_view relative);

/// A file of the reference data, which is not part of the project: it lies in the folder named by
/// SONCLUST_SHARED, or else in `shared` beside the checkout. If it is absent, this says that the
/// calling test was skipped and returns nothing.
std::optional<std::filesystem::path> shared_path(std::string_view relative);

}  // namespace sonclust::testing
