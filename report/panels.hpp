#pragma once

#include <span>
#include <string>
#include <vector>

#include <sonclust/plot.hpp>

#include "report/axes.hpp"
#include "report/hierarchy.hpp"
#include "report/palette.hpp"
#include "report/projection.hpp"

namespace sonclust::detail {

/// Throws InputError unless the names and the places fit the model.
void check_options(const Model& model, const PlotOptions& options);

/// The certified levels of a path, and the colours that its pictures share.
struct ColoredPath {
  std::span<const Clustering* const> levels;
  const Palette& palette;
  double lambda;  ///< Of the level whose clusters give the colours.
};

/// The points with their axes, and the centroids of the clusters in the legend. Returns whether any
/// centroid was drawn. A row that is not marked in `certified` is hollow.
bool draw_clusters(Svg& svg, const Box& box, const Matrix& points, const Projection& projection,
                   const Clustering& clustering, const Palette& palette,
                   std::span<const std::string> row_names);

/// Strips with the features over time, those that change most first, and the mean of each segment.
/// `times` is empty, or has a rising number for each row.
void draw_signal(Svg& svg, const Box& box, const Matrix& points, const Clustering& clustering,
                 const Palette& palette, std::span<const std::string> feature_names,
                 std::span<const int> times);

/// The image, and beside it each region in its mean colour, within its border. `pixels` is empty,
/// or has the place of each row.
void draw_image(Svg& svg, const Box& box, const Matrix& points, const Clustering& clustering,
                std::span<const int> pixels, int width);

/// The mark of a centroid.
void draw_cross(Svg& svg, Pixel at);

/// The attributes of a group of filled or hollow circles.
std::string dot_style(std::string_view color, bool filled);

/// The points with their axes, and the tracks of their centroids.
void draw_tracks(Svg& svg, const Box& box, const Matrix& points, const Projection& projection,
                 const ColoredPath& path, std::span<const std::string> row_names);

/// The tree with its axes, leaves on the left. `leaf_names` is empty, or labels each row.
void draw_dendrogram(Svg& svg, const Box& box, const Hierarchy& tree, const ColoredPath& path,
                     std::span<const std::string> leaf_names);

inline constexpr std::string_view kDashed = R"(stroke-dasharray="3 4")";
inline constexpr std::string_view kDotted = R"(stroke-dasharray="0.5 3")";
/// The marks of what is proved, above a tree.
inline constexpr std::string_view kProvedColor = "#00796b";
inline constexpr double kBarWidth = 4;

/// A longer name is cut short in a picture.
inline constexpr int kLongestName = 24;

}  // namespace sonclust::detail
