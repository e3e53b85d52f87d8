#include "report/plane.hpp"

#include <algorithm>
#include <cmath>

#include "report/panels.hpp"

namespace sonclust::detail {

Matrix projected(const Matrix& points, const Projection& projection) {
  Matrix plane(points.rows(), 2);
  for (Index i = 0; i < points.rows(); ++i) {
    std::ranges::copy(projection(points.row(i)), plane.row(i).begin());
  }
  return plane;
}

Panel panel_around(const Box& box, const Matrix& plane, const Projection& projection) {
  const std::vector<Range> ranges = feature_ranges(plane);
  return {box, linear_axis(ranges[0], projection.title(0)),
          linear_axis(ranges[1], projection.title(1))};
}

double dot_radius(Index rows) {
  return std::clamp(14 / std::pow(static_cast<double>(rows), 0.25), 1.3, 4.5);
}

void draw_names(Svg& svg, const Panel& panel, const Matrix& plane,
                std::span<const std::string> names, double radius, std::vector<Box> taken) {
  constexpr double kSize = 9;
  for (Index row = 0; row < std::ssize(names); ++row) {
    const Pixel at = panel.at(plane(row, 0), plane(row, 1));
    const double width =
        0.6 * kSize * std::min<double>(static_cast<double>(names[row].size()), kLongestName);
    for (int corner = 0; corner < 4; ++corner) {
      const bool before = corner >= 2;
      const Box box{before ? at.x - radius - width : at.x + radius,
                    corner % 2 == 0 ? at.y - kSize - 2 : at.y + 2, width, kSize};
      const auto overlaps = [&](const Box& other) { return box.overlaps(other); };
      if (box.left < panel.box.left || box.right() > panel.box.right() ||
          std::ranges::any_of(taken, overlaps))
        continue;
      svg.text({before ? box.right() : box.left, box.bottom() - 1}, names[row],
               {.size = kSize, .anchor = before ? "end" : "start", .color = kSoftInk},
               kLongestName);
      taken.push_back(box);
      break;
    }
  }
}

}  // namespace sonclust::detail
