#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include <sonclust/cluster.hpp>
#include <sonclust/detail/counted.hpp>

namespace sonclust::cli {

/// Standard error: the summary and the progress line, unless quiet, and always the warnings.
class Console {
 public:
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_progress(); }

  void say(std::string_view line);
  void warn(const std::string& line);
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// The options, with a callback that shows progress and stops at Ctrl-C.
  ClusterOptions watch(ClusterOptions options);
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
  std::vector<std::string> warnings_;
};

void print_error(std::string_view message);

using detail::counted;

}  // namespace sonclust::cli
