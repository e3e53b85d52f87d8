#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <sonclust/error.hpp>
#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The limits on any file that is read as a table.
constexpr Index most_table_bytes = 1'000'000'000;
constexpr Index most_table_columns = 1'000'000;
constexpr Index most_table_cells = 200'000'000;

/// The file being read, as messages speak of it, and the warnings about it so far.
struct Origin {
  std::string name;
  std::string option_prefix = "--";  ///< Of the program's options for this file's format.
  std::vector<std::string> warnings = {};

  std::string option(std::string_view suffix) const { return option_prefix + std::string(suffix); }
  void warn(const std::string& message) { warnings.push_back(name + ": " + message); }
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(name + ": " + message);
  }
  void limit_cells(Index cells, Index line) const {
    if (cells <= most_table_columns) return;
    fail("line " + std::to_string(line) + " passes the limit of " +
         std::to_string(most_table_columns) + " columns");
  }
};

}  // namespace sonclust::detail
