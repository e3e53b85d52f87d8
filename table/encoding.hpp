#pragma once

#include <string>
#include <string_view>

#include "table/origin.hpp"

namespace sonclust::detail {

/// The file's text as valid UTF-8 with no byte-order mark. Without an `encoding`, it is UTF-8,
/// UTF-16 or UTF-32 as the bytes show, and otherwise Windows-1252 with a warning. Fails on a file
/// that is not text.
std::string decode_text(std::string bytes, const std::string& encoding, Origin& origin);

/// A form of the text in which case and outer spaces make no difference.
std::wstring folded(std::string_view text);

}  // namespace sonclust::detail
