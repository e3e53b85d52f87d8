// How the program starts under a cap on memory.
//
// OpenBLAS takes a buffer for each core as it is loaded, before main, and waits for ever if they do
// not fit. We never use its threads, but only the environment can tell it so that early.

#include <malloc.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include <sonclust/memory_cap.hpp>

#include "exit_code.hpp"

namespace sonclust::cli {
namespace {

/// The OpenMP build of OpenBLAS heeds only the second.
constexpr std::array<std::string_view, 2> kOneThread = {"OPENBLAS_NUM_THREADS=1",
                                                        "OMP_NUM_THREADS=1"};

/// The standard streams do not exist yet.
[[noreturn]] void refuse(std::string_view message) {
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  ::_exit(exit_bad_input);
}

/// Puts the setting in place of any other of that name, and says whether that was a change.
bool impose(std::string_view setting, std::vector<const char*>& environment) {
  const std::string_view name = setting.substr(0, setting.find('=') + 1);
  const auto has_name = [&](std::string_view entry) { return entry.starts_with(name); };
  const auto found = std::ranges::find_if(environment, has_name);
  if (found != environment.end() && *found == setting) return false;
  std::erase_if(environment, has_name);
  environment.push_back(setting.data());
  return true;
}

/// setenv would not do: the C library has yet to start, and will take up the original environment.
void restart_unless_on_one_thread(char** arguments, char** inherited) {
  std::vector<const char*> environment;
  for (; *inherited != nullptr; ++inherited) environment.push_back(*inherited);
  bool changed = false;
  for (const std::string_view setting : kOneThread) changed |= impose(setting, environment);
  if (!changed) return;
  environment.push_back(nullptr);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto* program = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  ::execve(program, arguments, const_cast<char**>(environment.data()));
  refuse("sonclust: under a cap on memory, set OPENBLAS_NUM_THREADS=1 and OMP_NUM_THREADS=1\n");
}

/// malloc reserves 64 MB of addresses for each thread, which on many cores would use up the cap.
void limit_arenas(std::size_t cap) {
  constexpr std::size_t kCapForEachArena = std::size_t{512} << 20;
  mallopt(M_ARENA_MAX, static_cast<int>(std::clamp<std::size_t>(cap / kCapForEachArena, 1, 256)));
}

void start(int /*count*/, char** arguments, char** environment) {
  const auto cap = memory_cap();
  if (!cap) return;
  // Most builds take one buffer as they are loaded, even for one thread.
  if (!has_room_for(kBlasBufferBytes)) {
    refuse("sonclust: too little memory to start; raise the cap (ulimit -v or -d)\n");
  }
  restart_unless_on_one_thread(arguments, environment);
  limit_arenas(*cap);
}

// The loader calls what is in this section before it initialises any library.
[[gnu::used, gnu::section(".preinit_array")]] const auto start_hook = &start;

}  // namespace
}  // namespace sonclust::cli
