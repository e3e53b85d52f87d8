#pragma once

#include <string>
#include <string_view>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

/// Such as "1 row" or "2000 rows"; with a separator, "2,000 rows".
std::string counted(Index count, std::string_view noun, std::string_view separator = "");

}  // namespace sonclust::detail
