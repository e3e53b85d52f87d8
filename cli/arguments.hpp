#pragma once

#include <functional>

namespace sonclust::cli {

/// The work that the command line asks for, which returns the exit code. Throws InputError on bad
/// usage.
std::function<int()> parse_arguments(int argc, const char* const* argv);

}  // namespace sonclust::cli
