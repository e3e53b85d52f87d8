#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The bytes of a file, or of standard input if the path is "-". Gzip is recognised by its content
/// and expanded. Throws InputError if the file is unreadable, damaged or cut short, or as soon as
/// its content is known to pass `byte_limit`.
std::string read_whole_file(const std::filesystem::path& path, Index byte_limit);

/// Returns the next block of some content, which lives until the next call; or nothing at its end.
using Blocks = std::function<std::string_view()>;

/// The same content with no limit, a block at a time. Each call may throw as above.
Blocks read_in_blocks(const std::filesystem::path& path);

}  // namespace sonclust::detail
