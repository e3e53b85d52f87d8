#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <sonclust/cluster.hpp>

namespace sonclust::cli {

/// Standard error: the summary and the progress line, unless quiet, and always the warnings.
class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_progress(); }

  void say(std::string_view line);
  /// Prints a warning, or says a remark.
  void tell(const Notice& notice);
  const std::vector<Notice>& notices() const { return notices_; }
  /// From now on, the place of a cell names its line of the data file too.
  void set_lines(std::vector<int> lines) { lines_ = std::move(lines); }
  Message::Spelling spelling() const;

  /// The options, with a callback that shows progress and stops at Ctrl-C.
  ClusterOptions watch(ClusterOptions options, int refits = 0);
  void erase_progress();
  /// Since the command began.
  double seconds() const;

 private:
  void show(const Progress& progress);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool quiet_;
  bool on_terminal_;
  bool progress_shown_ = false;
  double next_progress_seconds_ = 0.2;
  int refits_ = 0;
  std::vector<Notice> notices_;
  std::vector<int> lines_;
};

/// Writes to standard output. A reader that closes it early is no error.
void print_result(const std::string& text);
void print_error(std::string_view message);

/// Such as "from 1.5 to 2", or "from 3 on".
std::string describe(const LambdaRange& range);

/// Such as "1 row" or "3 rows".
std::string counted(Index count, std::string_view noun);

}  // namespace sonclust::cli
