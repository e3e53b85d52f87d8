#pragma once

#include <memory>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Throws InputError if the columns differ in length.
std::unique_ptr<Sheet> open_frame_sheet(std::vector<FrameColumn> frame);

}  // namespace sonclust::detail
