#pragma once

#include <optional>
#include <utility>

#include <sonclust/cluster.hpp>

namespace sonclust::detail {

/// A proof is about doubles, and people think of the decimals that those were rounded from. This is
/// a warning if the certified partition hangs on less than that rounding.
/// `fragile` are two rows that are already known to hold together by so little.
std::optional<Notice> warn_of_last_bit(const Model& model, const Clustering& certified,
                                       std::optional<std::pair<int, int>> fragile);

}  // namespace sonclust::detail
