#pragma once

#include <string_view>

namespace sonclust {

/// The version of the library, such as "1.0.0".
std::string_view version();

}  // namespace sonclust
