#pragma once

#include <iosfwd>
#include <span>
#include <string>

#include <sonclust/plot.hpp>

#include "report/marks.hpp"
#include "report/row_tree.hpp"

// The pictures of a page, each as an SVG element for HTML.
namespace sonclust::detail {

/// The rows, with the Marks of their clusters and the clusters' numbers; or a signal, or an image.
void draw_overview(std::ostream& out, const Matrix& points, const Clustering& clustering,
                   const Marks& marks, const PlotOptions& options);

/// A line for each row, or for a few together, in the order of the tree, and a strip for each of
/// the named columns of `values`. `row_names` may be empty.
void draw_heat_map(std::ostream& out, const Matrix& values, std::span<const std::string> columns,
                   const Clustering& clustering, const Marks& marks, const RowTree& tree,
                   std::span<const std::string> row_names);

}  // namespace sonclust::detail
