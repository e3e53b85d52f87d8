#pragma once

#include "table/layout.hpp"

namespace sonclust::detail {

bool is_arff(Cursor start);

/// Reads the declarations of an ARFF file.
Layout read_arff_layout(Cursor start, const Origin& origin);

/// Reads the next row, dense or sparse, as Weka does. False at the end.
bool read_arff_row(Cursor& at, const std::vector<SheetColumn>& columns, const Origin& origin,
                   Record& record);

}  // namespace sonclust::detail
