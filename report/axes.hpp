#pragma once

#include <string>
#include <vector>

#include "base/table_summary.hpp"
#include "report/svg.hpp"

namespace sonclust::detail {

struct Axis {
  Range range;
  std::string title;
  bool logarithmic = false;
  bool ticked = true;

  /// From 0 at the low end to 1 at the high end; what lies beyond is put at the end.
  double share(double value) const;
};

/// An axis with a margin around these values, however large, small or close together they are.
Axis linear_axis(Range values, std::string title);

/// An axis for these values of lambda: logarithmic if the positive ones span several powers of ten.
Axis lambda_axis(const std::vector<double>& values);

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  bool overlaps(const Box& other) const {
    return left < other.right() && other.left < right() && top < other.bottom() &&
           other.top < bottom();
  }
};

struct Panel {
  Box box;
  Axis x;
  Axis y;

  Pixel at(double x_value, double y_value) const {
    return {box.left + x.share(x_value) * box.width, box.bottom() - y.share(y_value) * box.height};
  }
};

/// Widens one axis until a unit is as long on both, unless that would squeeze the data into a
/// strip.
void equalize_units(Panel& panel);

/// The grid, the frame, the ticks and the titles.
void draw_axes(Svg& svg, const Panel& panel);

}  // namespace sonclust::detail
