#pragma once

#include <memory>
#include <optional>

#include "table/sheet.hpp"

namespace sonclust::detail {

/// The banner of a Matrix Market file, if nothing but comments stands above it. Fails if a title
/// does.
std::optional<Cursor> find_market_banner(Cursor start, const Origin& origin);

std::unique_ptr<Sheet> open_market_sheet(Cursor start, Origin origin);

}  // namespace sonclust::detail
