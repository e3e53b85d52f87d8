#include "process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <initializer_list>

namespace sonclust::cli {
namespace {

std::atomic<std::int64_t> first_interrupt_milliseconds = -1;

void on_interrupt(int signal_number) {
  // timeout(1) and some terminals deliver one interrupt twice.
  constexpr std::int64_t echo_milliseconds = 50;
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = -1;
  if (first_interrupt_milliseconds.compare_exchange_strong(first, now)) return;
  if (now - first < echo_milliseconds) return;
  std::signal(signal_number, SIG_DFL);
  std::raise(signal_number);
}

}  // namespace

void prepare_process() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // A file must not inherit the number of a closed stream, and with it that stream's messages.
  // Opened for reading, the stand-in still fails every write.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  for (const int signal_number : {SIGINT, SIGTERM}) sigaction(signal_number, &action, nullptr);
}

bool interrupted() { return first_interrupt_milliseconds >= 0; }

}  // namespace sonclust::cli
