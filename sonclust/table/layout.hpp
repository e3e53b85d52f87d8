#pragma once

#include <vector>

#include "sonclust/table/records.hpp"
#include "sonclust/table/sheet.hpp"

namespace sonclust::detail {

/// All that must be known about a text before its rows can be read.
struct Layout {
  Dialect dialect;
  std::vector<Column> columns;
  Cursor body;
};

/// Works out the layout of delimited text from its first records.
Layout find_layout(Cursor start, const FileFormat& format, Origin& origin);

}  // namespace sonclust::detail
