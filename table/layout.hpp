#pragma once

#include <vector>

#include "table/records.hpp"
#include "table/sheet.hpp"

namespace sonclust::detail {

/// All that must be known about a text before its rows can be read.
struct Layout {
  Dialect dialect;
  std::vector<SheetColumn> columns;
  Cursor body;
};

/// Works out the layout of delimited text from its first records.
Layout find_layout(Cursor start, const FileFormat& format, const NamedGaps& gaps, Origin& origin);

}  // namespace sonclust::detail
