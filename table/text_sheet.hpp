#pragma once

#include <memory>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Delimited text or ARFF.
std::unique_ptr<Sheet> open_text_sheet(SheetFile file, const FileFormat& format);

}  // namespace sonclust::detail
