#pragma once

#include <optional>

#include "table/layout.hpp"

// Formats of text that would pass for a plain table, and be misread as one.
namespace sonclust::detail {

/// Fails, with the format's name and a way to convert it, on LIBSVM, JSON, XML and the like.
void refuse_known_text(Cursor start, const Origin& origin);

/// The layout of a table that declares its own: GCT, GEO SOFT, Orange or Cluster 3.0.
std::optional<Layout> find_declared_layout(Cursor start, std::optional<char> delimiter,
                                           const Origin& origin);

}  // namespace sonclust::detail
