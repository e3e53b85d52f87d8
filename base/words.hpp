#pragma once

#include <string>
#include <string_view>

#include <sonclust/notice.hpp>

// What messages are built from.
namespace sonclust::detail {

using Row = Message::Row;
using Option = Message::Option;

/// Such as "1 row" or "2000 rows"; with a separator, "2,000 rows".
std::string counted(Index count, std::string_view noun, std::string_view separator = "");

/// A user's text for a message: shortened, in quotes, and with control characters made visible.
std::string in_quotes(std::string_view text);

}  // namespace sonclust::detail
