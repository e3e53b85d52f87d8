#pragma once

#include <span>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Warns of features that are legal but probably not meant. `features` are their columns.
void warn_of_doubtful_features(const Table& table, std::span<const int> features,
                               const TableOptions& options, Sheet& sheet);

}  // namespace sonclust::detail
