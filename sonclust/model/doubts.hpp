#pragma once

#include <span>
#include <vector>

#include <sonclust/data.hpp>
#include <sonclust/notice.hpp>

// Warnings about data that is legal, but probably not what the user meant.
namespace sonclust::detail {

/// For each of the first few columns in which some cells dwarf the rest, as a sentinel for a gap
/// would, a notice of the first such cell. Without `features`, columns go by their positions.
std::vector<Notice> find_huge_cells(const Matrix& points, std::span<const Feature> features = {});

/// Those, and notices of features that number or name the rows or are named like labels; and, with
/// `checks_scales`, of one whose weighted spread swamps the rest. A matrix of distances or
/// similarities gets only a notice of that. `rows` has each point's row in the data.
std::vector<Notice> doubt_features(const Matrix& points, std::span<const Feature> features,
                                   std::span<const Column> columns, std::span<const int> rows,
                                   bool checks_scales);

/// A notice of each categorical column that has nearly as many categories as rows.
std::vector<Notice> doubt_categories(Index rows, std::span<const Feature> features,
                                     std::span<const Column> columns);

}  // namespace sonclust::detail
