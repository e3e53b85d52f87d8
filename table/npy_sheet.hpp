#pragma once

#include <memory>
#include <string_view>

#include "table/sheet.hpp"

namespace sonclust::detail {

bool is_npy(std::string_view bytes);

/// A NumPy array of one or two dimensions, of floats, integers or booleans.
std::unique_ptr<Sheet> open_npy_sheet(SheetFile file, bool is_image);

}  // namespace sonclust::detail
