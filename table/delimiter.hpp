#pragma once

#include <optional>
#include <vector>

#include "table/records.hpp"

namespace sonclust::detail {

/// The first records of a text, as one delimiter cuts them.
struct Opening {
  Dialect dialect;
  std::vector<Record> records;  ///< None is without a filled cell.
  Index width = 0;              ///< The usual number of cells in a row of data.
  bool delimited = false;       ///< Whether such a row has the delimiter in it.
};

Opening read_opening(Cursor start, char delimiter, const Origin& origin);

/// The opening under the delimiter that makes the best table of it.
Opening guess_opening(Cursor start, std::optional<char> decimal, const Origin& origin);

bool has_number(const Record& record);

}  // namespace sonclust::detail
