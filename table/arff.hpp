#pragma once

#include "table/layout.hpp"

namespace sonclust::detail {

bool is_arff(Cursor start);

/// Reads the declarations of an ARFF file.
Layout read_arff_layout(Cursor start, const Origin& origin);

/// Replaces a sparse row, such as {0 1.5, 3 2}, by all its cells. Any other row is left alone.
void expand_sparse_row(Record& record, const std::vector<Column>& columns, const Origin& origin);

}  // namespace sonclust::detail
