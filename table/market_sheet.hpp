#pragma once

#include <memory>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// Whether the text starts with the banner of a Matrix Market file.
bool is_matrix_market(Cursor start);

std::unique_ptr<Sheet> open_market_sheet(Cursor start, Origin origin);

}  // namespace sonclust::detail
