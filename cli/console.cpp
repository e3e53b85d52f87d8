#include "console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ostream>

#include <fmt/format.h>

#include <sonclust/outputs.hpp>

#include "process.hpp"

namespace sonclust::cli {
namespace {

/// Names come from files, and must not be able to command the terminal.
void print_line(std::string line) {
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7f; };
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  std::fputs((line + '\n').c_str(), stderr);
}

std::size_t terminal_width() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Console::Console(bool quiet) : quiet_(quiet), on_terminal_(::isatty(STDERR_FILENO) != 0) {}

void Console::say(std::string_view line) {
  erase_progress();
  if (!quiet_) print_line(std::string(line));
}

void Console::tell(const Notice& notice) {
  erase_progress();
  if (notice.is_warning || !quiet_)
    print_line((notice.is_warning ? "warning: " : "") + notice.message.text(spelling()));
  notices_.push_back(notice);
}

Message::Spelling Console::spelling() const {
  if (lines_.empty()) return {};
  return {
      .place = [this](Index row) { return fmt::format("line {} (row {})", lines_.at(row), row); }};
}

ClusterOptions Console::watch(ClusterOptions options, int refits) {
  refits_ = refits;
  options.progress = [this](const Progress& progress) {
    if (on_terminal_ && !quiet_ && seconds() >= next_progress_seconds_) show(progress);
    return !interrupted();
  };
  return options;
}

void Console::show(const Progress& progress) {
  std::string line = fmt::format("{:.1f} s  {:<8}", seconds(), progress.stage);
  if (progress.lambda > 0) {
    line += fmt::format("  lambda {:.6g}  iteration {}", progress.lambda, progress.iterations);
  }
  if (!std::isnan(progress.gap)) line += fmt::format("  gap {:.1e}", progress.gap);
  if (progress.stage == "refit") {
    line += fmt::format("  {} of {} done", progress.levels, refits_);
  } else if (progress.levels > 0) {
    line += fmt::format("  {} done", counted(progress.levels, "level"));
  }
  std::fputs(fmt::format("\r{:.{}}\x1b[K", line, terminal_width() - 1).c_str(), stderr);
  progress_shown_ = true;
  next_progress_seconds_ = seconds() + 0.1;
}

double Console::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Console::erase_progress() {
  if (progress_shown_) std::fputs("\r\x1b[K", stderr);
  progress_shown_ = false;
}

std::string describe(const LambdaRange& range) {
  return std::isinf(range.to) ? fmt::format("from {} on", range.from)
                              : fmt::format("from {} to {}", range.from, range.to);
}

std::string counted(Index count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void print_result(const std::string& text) {
  Outputs outputs({});
  outputs.add("output", "-", [&](std::ostream& out) { out << text; });
  outputs.write();
}

void print_error(std::string_view message) { print_line(fmt::format("sonclust: {}", message)); }

}  // namespace sonclust::cli
