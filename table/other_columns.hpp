#pragma once

#include <span>
#include <vector>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Table::other_columns: these rows of the first few dozen of these columns. Categories are
/// numbered by first appearance.
std::vector<OtherColumn> read_other_columns(Sheet& sheet, std::span<const int> columns,
                                            std::span<const int> rows);

}  // namespace sonclust::detail
