#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "report/panels.hpp"
#include "report/plane.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kMostTracks = 2000;

/// The rows to draw. In a crowd, a square of two pixels shows one proved row and one unproved, each
/// from the smallest cluster there, so that no small cluster vanishes.
std::vector<int> visible_rows(const Panel& panel, const Matrix& plane, const Palette& palette,
                              const std::vector<bool>& proved) {
  std::vector<int> rows(plane.rows());
  std::iota(rows.begin(), rows.end(), 0);
  if (plane.rows() <= kMostRowsInFull) return rows;
  const auto square = [](double pixel) { return static_cast<Index>(pixel / 2); };
  const Index columns = square(panel.box.right()) + 1;
  std::vector<int> shown(2 * columns * (square(panel.box.bottom()) + 1), -1);
  for (const int row : rows) {
    const Pixel at = panel.at(plane(row, 0), plane(row, 1));
    int& holder = shown[2 * (square(at.y) * columns + square(at.x)) + (proved[row] ? 1 : 0)];
    if (holder < 0 || palette.size_of_cluster_of(row) < palette.size_of_cluster_of(holder)) {
      holder = row;
    }
  }
  std::erase(shown, -1);
  return shown;
}

void draw_points(Svg& svg, const Panel& panel, const Matrix& plane, const Palette& palette,
                 const std::vector<bool>& proved, std::span<const std::string> names,
                 double radius) {
  std::map<std::pair<bool, std::string_view>, std::vector<int>> groups;
  for (const int row : visible_rows(panel, plane, palette, proved)) {
    groups[{!proved[row], palette.of_row(row)}].push_back(row);
  }
  const bool tips = !names.empty() && plane.rows() <= kMostRowsInFull;
  for (const auto& [kind, rows] : groups) {
    svg.begin_group(dot_style(kind.second, !kind.first));
    for (const int row : rows) {
      svg.circle(panel.at(plane(row, 0), plane(row, 1)), radius, tips ? names[row] : "");
    }
    svg.end_group();
  }
  if (plane.rows() <= kMostLabelledRows) draw_names(svg, panel, plane, names, radius);
}

/// Where a row's centroid was last drawn, and the cluster that it was in at the last level.
struct Pen {
  Index row;
  Pixel at;
  int cluster;
};

/// Path data by width and colour. A track widens with the share of the rows that follow it.
using Strokes = std::map<std::pair<double, std::string_view>, std::string>;

template <class Place>
void extend_tracks(Strokes& strokes, std::span<Pen> pens, const Clustering& level,
                   const ColoredPath& path, bool above_colors, const Place& place) {
  std::map<std::pair<int, int>, std::vector<Pen*>> moves;
  for (Pen& pen : pens) moves[{pen.cluster, level.labels[pen.row]}].push_back(&pen);
  for (const auto& [clusters, group] : moves) {
    const Pixel from = group[0]->at;
    const Pixel to = place(level.centroids.row(clusters.second), level.lambda);
    const bool seen = std::hypot(to.x - from.x, to.y - from.y) >= 1;
    for (Pen* pen : group) *pen = {pen->row, seen ? to : pen->at, clusters.second};
    if (!seen) continue;
    const std::string_view color = path.palette.of_row(group[0]->row);
    const bool mixed = above_colors && std::ranges::any_of(group, [&](const Pen* pen) {
                         return path.palette.of_row(pen->row) != color;
                       });
    const double share = static_cast<double>(group.size()) / static_cast<double>(pens.size());
    const double width = 0.5 + std::round(12 * std::sqrt(share)) / 4;
    strokes[{width, mixed ? Palette::kTrunk : color}] += segment(from, to);
  }
}

}  // namespace

std::string dot_style(std::string_view color, bool filled) {
  return filled ? fmt::format(R"(fill="{}" fill-opacity="0.85")", color)
                : fmt::format(R"(fill="none" stroke="{}" stroke-width="1")", color);
}

void draw_cross(Svg& svg, Pixel at) {
  const std::string cross = segment({at.x - 4, at.y - 4}, {at.x + 4, at.y + 4}) +
                            segment({at.x - 4, at.y + 4}, {at.x + 4, at.y - 4});
  svg.stroke(cross, "#fff", 4.5);
  svg.stroke(cross, kInk, 2);
}

bool draw_clusters(Svg& svg, const Box& box, const Matrix& points, const Projection& projection,
                   const Clustering& clustering, const Palette& palette,
                   std::span<const std::string> row_names) {
  const bool on_line = points.cols() == 1;
  Matrix plane = projected(points, projection);
  for (Index row = 0; on_line && row < plane.rows(); ++row)
    plane(row, 1) = static_cast<double>(row);
  Panel panel = panel_around(box, plane, projection);
  if (on_line) {
    panel.y.title = "row";
  } else {
    equalize_units(panel);
  }
  draw_axes(svg, panel);
  draw_points(svg, panel, plane, palette, clustering.certified, row_names,
              dot_radius(plane.rows()));
  if (on_line || palette.named().empty()) return false;
  for (const int cluster : palette.named()) {
    const auto [x, y] = projection(clustering.centroids.row(cluster));
    draw_cross(svg, panel.at(x, y));
  }
  return true;
}

void draw_tracks(Svg& svg, const Box& box, const Matrix& points, const Projection& projection,
                 const ColoredPath& path, std::span<const std::string> row_names) {
  const bool on_line = points.cols() == 1;
  const Matrix plane = projected(points, projection);
  Panel panel = panel_around(box, plane, projection);
  if (on_line) {
    std::vector<double> lambdas;
    for (const Clustering* level : path.levels) lambdas.push_back(level->lambda);
    panel.y = lambda_axis(lambdas);
  } else {
    equalize_units(panel);
  }
  const auto place = [&](std::span<const double> point, double lambda) {
    const auto [x, y] = projection(point);
    return panel.at(x, on_line ? lambda : y);
  };
  std::vector<Pen> pens;
  for (Index k = 0, count = std::min(points.rows(), kMostTracks); k < count; ++k) {
    const Index row = k * points.rows() / count;
    pens.push_back({row, place(points.row(row), 0), static_cast<int>(row)});
  }
  Strokes strokes;
  for (const Clustering* level : path.levels) {
    extend_tracks(strokes, pens, *level, path, level->lambda > path.lambda, place);
  }
  draw_axes(svg, panel);
  // A crowd of points would hide the tracks.
  svg.begin_group(points.rows() > kMostTracks ? R"(opacity="0.25")" : R"(opacity="0.8")");
  draw_points(svg, panel, plane, path.palette, std::vector<bool>(points.rows(), true), row_names,
              std::max(1.3, 0.75 * dot_radius(points.rows())));
  svg.end_group();
  for (const auto& [kind, data] : strokes) {
    svg.stroke(data, kind.second, kind.first, kind.first < 1 ? R"(opacity="0.6")" : "");
  }
}

}  // namespace sonclust::detail
