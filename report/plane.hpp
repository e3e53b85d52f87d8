#pragma once

#include <span>
#include <string>

#include "report/axes.hpp"
#include "report/projection.hpp"

// What the pictures of rows in a plane share.
namespace sonclust::detail {

/// Up to this many rows are named in a picture.
inline constexpr Index kMostLabelledRows = 60;
/// Past this many, rows get no tips, and are not all drawn one by one.
inline constexpr Index kMostRowsInFull = 5000;

/// The two coordinates of each point.
Matrix projected(const Matrix& points, const Projection& projection);
Panel panel_around(const Box& box, const Matrix& plane, const Projection& projection);
double dot_radius(Index rows);

/// Puts each name at the first free corner of its point. With none free, only the tip names it.
void draw_names(Svg& svg, const Panel& panel, const Matrix& plane,
                std::span<const std::string> names, double radius, std::vector<Box> taken = {});

}  // namespace sonclust::detail
