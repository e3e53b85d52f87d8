#pragma once

#include <memory>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Delimited text or ARFF.
/// The bytes must be UTF-8.
std::unique_ptr<Sheet> open_text_sheet(SheetFile file, const FileFormat& format,
                                       const NamedGaps& gaps);

}  // namespace sonclust::detail
