#pragma once

#include <span>
#include <vector>

#include "sonclust/model/neighbors.hpp"

namespace sonclust::detail {

/// For each row, some rows near it, from a search of the user's. If it is empty, we search.
using GivenLists = std::vector<std::vector<int>>;

/// Throws InputError unless there are as many lists as rows.
void require_list_for_each_row(const GivenLists& lists, Index rows);

/// Throws InputError, naming the row, unless each of this many rows lists some other row, none
/// twice and none that does not exist. A list may hold its own row, and -1 for no row.
void validate(const GivenLists& lists, Index rows);

/// The lists among the `kept` rows, which are numbered by their place there.
GivenLists lists_among(const GivenLists& lists, std::span<const int> kept);

/// The number of other rows in the median list.
int usual_length(const GivenLists& lists);

/// For each point its nearest `count` among those that its rows list, or as many as is usual if
/// that is fewer. A list that falls short, as it does among copies, is filled from the lists of its
/// members, and failing that from all points. Without given lists it is nearest_neighbors().
NeighborLists find_neighbors(const PointSet& points, std::span<const int> point_of_row, int count,
                             const GivenLists& given, Workers& workers);

}  // namespace sonclust::detail
