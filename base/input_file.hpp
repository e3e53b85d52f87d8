#pragma once

#include <filesystem>
#include <string>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// The bytes of a file, or of standard input if the path is "-". Gzip is recognised by its content
/// and expanded. Throws InputError if the file is unreadable, damaged or cut short, or as soon as
/// its content is known to pass `byte_limit`.
std::string read_whole_file(const std::filesystem::path& path, Index byte_limit);

}  // namespace sonclust::detail
