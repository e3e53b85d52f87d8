#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <sonclust/error.hpp>
#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The limits on any file that is read as a table.
constexpr Index most_table_bytes = 1'000'000'000;
constexpr Index most_table_columns = 1'000'000;
constexpr Index most_table_cells = 200'000'000;
/// How far down a file the mark of a known format is sought.
constexpr int most_title_lines = 4;

/// The file being read, as messages speak of it, and the notices about it so far.
struct Origin {
  std::string name;                ///< Empty for a data frame.
  std::string option_prefix = {};  ///< Of the options for this file's format, such as "edges-".
  std::vector<Notice> notices = {};

  Message::Option option(const char* suffix, const std::string& value = {}) const {
    return {option_prefix + suffix, value};
  }
  Message about(const Message& message) const {
    return name.empty() ? message : name + ": " + message;
  }
  /// Returns the notice, so that the caller may add to its data.
  Notice& note(Notice notice) {
    notice.message = about(notice.message);
    return notices.emplace_back(std::move(notice));
  }
  Notice& warn(const char* code, const Message& message) { return note({code, message}); }
  [[noreturn]] void fail(const Message& message) const { throw InputError(about(message)); }
  [[noreturn]] void refuse_titles(Index line, std::string_view format) const {
    fail(Message("line {} starts {}; {} passes over the lines above it", line, format,
                 option("skip-lines", std::to_string(line - 1))));
  }
  std::vector<std::string> warnings() const {
    std::vector<std::string> texts;
    for (const Notice& notice : notices) {
      if (notice.is_warning) texts.push_back(notice.message.text());
    }
    return texts;
  }
  void limit_cells(Index cells, Index line) const {
    if (cells <= most_table_columns) return;
    fail("line " + std::to_string(line) + " passes the limit of " +
         std::to_string(most_table_columns) + " columns");
  }
};

}  // namespace sonclust::detail
