#pragma once

#include <cstddef>
#include <optional>

// For a program that must start under a cap on memory, as ours does.
//
// OpenBLAS maps a large buffer for each thread that is inside it, and if that fails it tries again
// for ever. So under a cap we must know that there is room before it asks. These functions keep no
// state, and may be called before any library is initialised.
namespace sonclust {

/// A buffer as the usual builds have it, and a little for what is allocated beside it.
constexpr std::size_t kBlasBufferBytes = std::size_t{130} << 20;

/// The lesser of the limits on address space and on data (ulimit -v and -d), if either is set.
std::optional<std::size_t> memory_cap();

/// Whether so many more bytes could be mapped now.
bool has_room_for(std::size_t bytes);

}  // namespace sonclust
