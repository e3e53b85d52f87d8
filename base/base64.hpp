#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sonclust::detail {

/// As in RFC 4648, with padding. The texts of pieces join up if each has a multiple of 3 bytes.
std::string to_base64(std::string_view bytes);

/// It is empty unless to_base64() gives exactly this text for some bytes.
std::optional<std::string> from_base64(std::string_view text);

}  // namespace sonclust::detail
