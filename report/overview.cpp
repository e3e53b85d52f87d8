#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "report/figures.hpp"
#include "report/marks.hpp"
#include "report/panels.hpp"
#include "report/plane.hpp"
#include "sonclust/graph/graph.hpp"

namespace sonclust::detail {
namespace {

constexpr double kWidth = 860;
constexpr Box kBox{80, 16, 764, 470};
constexpr double kBottomMargin = 52;
constexpr double kDotsInPixel = 1.5;  // Of the bitmap of a crowd.
constexpr std::size_t kMostNumbers = 200;

void draw_rows(Svg& svg, const Panel& panel, const Matrix& plane, const Clustering& clustering,
               const Marks& marks, std::span<const std::string> names) {
  const Groups members(clustering.labels, clustering.clusters);
  const double radius = dot_radius(plane.rows());
  for (const int cluster : marks.by_size()) {
    if (members[cluster].empty()) continue;
    svg.begin_group(
        dot_style(to_hex(marks.color(cluster)), clustering.certified[members[cluster][0]]));
    for (const Index row : members[cluster]) {
      svg.shape(marks.shape(cluster, panel.at(plane(row, 0), plane(row, 1)), radius),
                names.empty() ? "" : names[row]);
    }
    svg.end_group();
  }
}

/// Where rows overlap, one of them shows, whatever its cluster and its place in the table.
void paint_rows(Svg& svg, const Panel& panel, const Matrix& plane, const Clustering& clustering,
                const Marks& marks) {
  constexpr Index kDot = 3;
  const Box& box = panel.box;
  Bitmap bitmap(std::lround(kDotsInPixel * box.width), std::lround(kDotsInPixel * box.height));
  std::vector<std::uint64_t> priorities(bitmap.pixels.size());
  const auto start = [](double share, Index length) {
    return std::clamp<Index>(std::lround(share * length) - kDot / 2, 0, length - kDot);
  };
  for (Index row = 0; row < plane.rows(); ++row) {
    const Index left = start(panel.x.share(plane(row, 0)), bitmap.width);
    const Index top = start(1 - panel.y.share(plane(row, 1)), bitmap.height);
    const std::uint64_t priority = mix(1, static_cast<double>(row));
    for (Index y = top; y < top + kDot; ++y) {
      for (Index x = left; x < left + kDot; ++x) {
        std::uint64_t& held = priorities[y * bitmap.width + x];
        if (priority >= held) bitmap(y, x) = marks.color(clustering.labels[row]);
        held = std::max(held, priority);
      }
    }
  }
  svg.begin_group(R"(style="mix-blend-mode:multiply")");  // The grid shows through the white.
  svg.image(bitmap, {box.left, box.top}, {box.right(), box.bottom()}, /*is_smooth=*/true);
  svg.end_group();
}

/// For each cluster, the place of its row that is nearest to its mean in the picture.
std::vector<Pixel> find_middles(const Panel& panel, const Matrix& plane,
                                const Clustering& clustering) {
  const Matrix means = means_by_label(plane, clustering.labels, clustering.clusters);
  std::vector<Pixel> middles(clustering.clusters);
  std::vector<double> nearest(clustering.clusters, std::numeric_limits<double>::infinity());
  for (Index row = 0; const int cluster : clustering.labels) {
    const Pixel at = panel.at(plane(row, 0), plane(row, 1));
    const Pixel mean = panel.at(means(cluster, 0), means(cluster, 1));
    const double distance = std::hypot(at.x - mean.x, at.y - mean.y);
    if (distance < nearest[cluster]) middles[cluster] = at;
    nearest[cluster] = std::min(nearest[cluster], distance);
    ++row;
  }
  return middles;
}

/// Numbers the clusters, from the largest, wherever there is room. Returns the room that it took.
std::vector<Box> draw_numbers(Svg& svg, std::span<const Pixel> middles, const Marks& marks) {
  const double size = middles.size() > 30 ? 10 : 14;
  std::vector<Box> taken;
  for (const int cluster : marks.by_size().first(std::min(middles.size(), kMostNumbers))) {
    const std::string number = std::to_string(cluster);
    const double half_length = 0.3 * size * static_cast<double>(number.size() - 1);
    const double radius = 0.7 * size;
    // It stands above the row, which may be all that there is to see.
    const Pixel at{middles[cluster].x, middles[cluster].y - radius - 5};
    const Box box{at.x - half_length - radius, at.y - radius, 2 * (half_length + radius),
                  2 * radius};
    if (std::ranges::any_of(taken, [&](const Box& other) { return box.overlaps(other); })) continue;
    const std::string badge = segment({at.x - half_length, at.y}, {at.x + half_length, at.y});
    svg.stroke(badge, to_hex(marks.color(cluster)), 2 * radius + 3);
    svg.stroke(badge, "#fff", 2 * radius);
    svg.text({at.x, at.y + 0.36 * size}, number, {.size = size, .anchor = "middle", .bold = true});
    taken.push_back(box);
  }
  return taken;
}

void draw_scatter(Svg& svg, const Matrix& points, const Clustering& clustering, const Marks& marks,
                  const PlotOptions& options) {
  const Projection projection(points, options.feature_names);
  const bool on_line = points.cols() == 1;
  Matrix plane = projected(points, projection);
  for (Index row = 0; on_line && row < plane.rows(); ++row)
    plane(row, 1) = static_cast<double>(row);
  Panel panel = panel_around(kBox, plane, projection);
  if (on_line) {
    panel.y.title = "position in the table";
  } else {
    equalize_units(panel);
  }
  draw_axes(svg, panel);
  if (plane.rows() <= kMostRowsInFull) {
    draw_rows(svg, panel, plane, clustering, marks, options.row_names);
  } else {
    paint_rows(svg, panel, plane, clustering, marks);
  }
  std::vector<Box> taken = draw_numbers(svg, find_middles(panel, plane, clustering), marks);
  if (plane.rows() <= kMostLabelledRows) {
    draw_names(svg, panel, plane, options.row_names, dot_radius(plane.rows()), std::move(taken));
  }
}

}  // namespace

void draw_overview(std::ostream& out, const Matrix& points, const Clustering& clustering,
                   const Marks& marks, const PlotOptions& options) {
  Svg svg = Svg::in_html(out, kWidth, kBox.bottom() + kBottomMargin, "The rows and their clusters");
  if (options.grid_width > 0) {
    draw_image(svg, {0, kBox.top, kWidth, kBox.height}, points, clustering, options.places,
               options.grid_width);
  } else if (options.is_signal) {
    draw_signal(svg, kBox, points, clustering, Palette(clustering.labels), options.feature_names,
                options.places);
  } else {
    draw_scatter(svg, points, clustering, marks, options);
  }
  svg.finish();
}

}  // namespace sonclust::detail
