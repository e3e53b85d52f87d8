#pragma once

#include <string_view>

// Shared with the Python package. It is no part of the public interface.
namespace sonclust::detail {

/// The most bytes that this process may use: the least of the machine's memory, its control group's
/// limit and its own limits on address space and data.
double memory_limit();

/// Throws InputError if `bytes` passes that limit, saying what needs them and what to do instead.
void require_memory(double bytes, std::string_view what, std::string_view remedy);

}  // namespace sonclust::detail
