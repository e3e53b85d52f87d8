#pragma once

#include <sonclust/notice.hpp>

namespace sonclust::detail {

/// The most bytes that this process may use: the least of the machine's memory, its control group's
/// limit and its own limits on address space and data.
double memory_limit();

/// Throws InputError if `bytes` passes that limit, saying what needs them and what to do instead.
void require_memory(double bytes, const Message& what, const Message& remedy);

}  // namespace sonclust::detail
