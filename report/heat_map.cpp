#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "report/figures.hpp"
#include "report/marks.hpp"
#include "report/panels.hpp"
#include "report/plane.hpp"
#include "sonclust/api/moments.hpp"

namespace sonclust::detail {
namespace {

constexpr double kWidth = 860;
constexpr double kTreeWidth = 120;
constexpr double kStripWidth = 8;
constexpr double kNumberWidth = 34;
constexpr double kLegendHeight = 50;
constexpr double kTextSize = 11;
constexpr double kLetterWidth = 0.66 * kTextSize;
/// Up to this many columns keep their order.
constexpr Index kFewColumns = 12;

/// The length of the longest name as it will be cut, with a margin. It is a generous guess.
double room_for(std::span<const std::string> names) {
  std::size_t longest = 0;
  for (const std::string& name : names) longest = std::max(longest, name.size());
  return names.empty() ? 0 : 10 + kLetterWidth * std::min<std::size_t>(longest, kLongestName + 1);
}

/// Each value in standard deviations from its column's mean, but no further than the colours go.
Matrix standard_scores(const Matrix& values) {
  const Membership all{{std::vector<int>(values.rows()), 1}, std::vector<double>(values.rows(), 1)};
  const Moments moments = analyse_variance(values, all).moments;
  Matrix scores(values.rows(), values.cols());
  for (Index row = 0; row < values.rows(); ++row) {
    for (Index c = 0; c < values.cols(); ++c) {
      const double score =
          (values(row, c) / 2 - moments.overall_means[c] / 2) / moments.overall_spreads[c] * 2;
      if (!std::isnan(score))
        scores(row, c) = std::clamp(score, -kDarkestDeviations, kDarkestDeviations);
    }
  }
  return scores;
}

/// A cluster's rows are those of the tree's order from `first` up to `end`.
struct Band {
  int cluster = 0;
  int first = 0;
  int end = 0;
};

std::vector<Band> find_bands(std::span<const int> order, std::span<const int> labels) {
  std::vector<Band> bands;
  for (int place = 0; const int row : order) {
    if (bands.empty() || bands.back().cluster != labels[row]) bands.push_back({labels[row], place});
    bands.back().end = ++place;
  }
  return bands;
}

/// Many columns go by the cluster in which each is highest, so that blocks form along the diagonal.
std::vector<int> order_columns(const Matrix& scores, const Clustering& clustering,
                               std::span<const Band> bands) {
  std::vector<int> order(scores.cols());
  std::iota(order.begin(), order.end(), 0);
  if (scores.cols() <= kFewColumns) return order;
  const Matrix means = means_by_label(scores, clustering.labels, clustering.clusters);
  std::vector<std::pair<int, double>> peaks;
  for (const int c : order) {
    const Band peak = std::ranges::max(bands, {}, [&](const Band& band) {
      return means(band.cluster, c) * std::sqrt(band.end - band.first);
    });
    peaks.emplace_back(peak.first, -means(peak.cluster, c));
  }
  std::ranges::stable_sort(order, {}, [&](int c) { return peaks[c]; });
  return order;
}

Bitmap paint_cells(const Matrix& scores, std::span<const int> rows, std::span<const int> columns,
                   Index lines) {
  std::vector<int> line_of(rows.size());
  for (Index place = 0; const int row : rows)
    line_of[row] = static_cast<int>(place++ * lines / std::ssize(rows));
  const Matrix means = means_by_label(scores, line_of, static_cast<int>(lines));
  Bitmap bitmap(std::ssize(columns), lines);
  for (Index y = 0; y < bitmap.height; ++y) {
    for (Index x = 0; x < bitmap.width; ++x) bitmap(y, x) = diverging_color(means(y, columns[x]));
  }
  return bitmap;
}

/// Draws the joins whose two branches are both wide enough to see, evenly spaced in their order.
void draw_tree(Svg& svg, const Box& box, const RowTree& tree) {
  constexpr double kThinnestCluster = 1.5;
  constexpr double kThinnestTwig = 9;
  const double pitch = box.height / static_cast<double>(tree.order.size());
  const auto is_drawn = [&](const RowTree::Node& node) {
    return node.left >= 0 &&
           pitch * std::min(tree.nodes[node.left].rows, tree.nodes[node.right].rows) >=
               (node.joins_clusters ? kThinnestCluster : kThinnestTwig);
  };
  double counts[2] = {};
  for (const RowTree::Node& node : tree.nodes)
    counts[node.joins_clusters] += is_drawn(node) ? 1 : 0;
  const double twigs = counts[0] == 0 ? 0 : counts[1] == 0 ? box.width : 0.4 * box.width;
  const double steps[2] = {twigs / std::max(counts[0], 1.0),
                           (box.width - twigs) / std::max(counts[1], 1.0)};

  std::vector<Pixel> tips(tree.nodes.size());
  std::string twig_lines;
  std::string cluster_lines;
  std::string unlinked_lines;
  double x = box.right();
  for (std::size_t k = 0; k < tree.nodes.size(); ++k) {
    const RowTree::Node& node = tree.nodes[k];
    tips[k] = {box.right(), box.top + pitch * (node.first + 0.5 * node.rows)};
    if (node.left < 0) continue;
    const Pixel upper = tips[node.left];
    const Pixel lower = tips[node.right];
    if (!is_drawn(node)) {
      const Pixel wider = tree.nodes[node.left].rows >= tree.nodes[node.right].rows ? upper : lower;
      if (wider.x < box.right()) tips[k] = wider;
      continue;
    }
    x -= steps[node.joins_clusters];
    tips[k] = {x, std::midpoint(upper.y, lower.y)};
    (!node.is_linked       ? unlinked_lines
     : node.joins_clusters ? cluster_lines
                           : twig_lines)
        .append(segment(upper, {x, upper.y}))
        .append(segment({x, upper.y}, {x, lower.y}))
        .append(segment({x, lower.y}, lower));
  }
  svg.stroke(twig_lines, "#9aa5b1", 0.8);
  svg.stroke(cluster_lines, kInk, counts[1] > 30 ? 0.7 : 1.3);
  svg.stroke(unlinked_lines, kSoftInk, 1, kDotted);
}

void draw_bands(Svg& svg, const Box& cells, std::span<const Band> bands, const Marks& marks) {
  const double pitch = cells.height / bands.back().end;
  const double size = bands.size() > 30 ? 8 : 13;
  const double strip = cells.left - kStripWidth / 2 - 2;
  double free_from = 0;
  for (const auto& [cluster, first, end] : bands) {
    const double top = cells.top + pitch * first;
    const double bottom = cells.top + pitch * end;
    if (bottom - top < 1) continue;
    svg.stroke(segment({strip, top}, {strip, bottom}), to_hex(marks.color(cluster)), kStripWidth,
               R"(stroke-linecap="butt")");
    const double middle = std::midpoint(top, bottom);
    if (bottom - top >= size / 3 && middle - size / 2 >= free_from) {
      svg.text({strip - kStripWidth, middle + 0.36 * size}, std::to_string(cluster),
               {.size = size, .anchor = "end", .bold = true});
      free_from = middle + 0.4 * size;
    }
    if (bottom - top < 3) continue;
    svg.stroke(segment({strip - kStripWidth / 2, top}, {cells.right(), top}) +
                   segment({strip - kStripWidth / 2, bottom}, {cells.right(), bottom}),
               kInk, bands.size() > 30 ? 0.25 : 1);
  }
}

void draw_scale(Svg& svg, Pixel middle) {
  constexpr double kHalfWidth = 90;
  Bitmap scale(51, 1);
  for (Index x = 0; x < scale.width; ++x)
    scale(0, x) = diverging_color(kDarkestDeviations * (2.0 * x / (scale.width - 1) - 1));
  svg.image(scale, {middle.x - kHalfWidth, middle.y - 6}, {middle.x + kHalfWidth, middle.y + 6});
  const auto label = [&](Pixel at, std::string_view text, std::string_view anchor) {
    svg.text(at, text, {.size = kTextSize, .anchor = anchor, .color = kSoftInk});
  };
  label({middle.x - kHalfWidth - 8, middle.y + 4}, "far below", "end");
  label({middle.x, middle.y + 20}, "the column's mean", "middle");
  label({middle.x + kHalfWidth + 8, middle.y + 4}, "far above", "start");
}

}  // namespace

void draw_heat_map(std::ostream& out, const Matrix& values, std::span<const std::string> columns,
                   const Clustering& clustering, const Marks& marks, const RowTree& tree,
                   std::span<const std::string> row_names) {
  const Index rows = values.rows();
  const bool is_short = rows <= kMostLabelledRows;
  if (!is_short) row_names = {};
  const double left = kTreeWidth + kNumberWidth + kStripWidth;
  const double width = kWidth - left - room_for(row_names);
  const double pitch = width / static_cast<double>(columns.size());
  const double name_length = room_for(columns);
  const bool is_upright = name_length > pitch + 12;
  const Box cells{
      left, is_upright ? name_length + 4 : 24, width,
      is_short ? std::max(13.0 * rows, 90.0)
               : std::clamp(7.0 * std::min<Index>(clustering.clusters, rows / 3), 440.0, 1000.0)};

  const Matrix scores = standard_scores(values);
  const std::vector<Band> bands = find_bands(tree.order, clustering.labels);
  const std::vector<int> order = order_columns(scores, clustering, bands);
  Svg svg = Svg::in_html(out, kWidth, cells.bottom() + kLegendHeight, "A heat map of the rows");
  svg.image(
      paint_cells(scores, tree.order, order, std::min<Index>(rows, std::lround(cells.height))),
      {cells.left, cells.top}, {cells.right(), cells.bottom()});
  for (double x = cells.left + pitch / 2; const int c : order) {
    svg.text({is_upright ? x + 4 : x, cells.top - 7}, columns[c],
             {.size = kTextSize, .anchor = is_upright ? "start" : "middle", .upright = is_upright},
             kLongestName);
    x += pitch;
  }
  for (Index place = 0; place < std::ssize(row_names); ++place) {
    svg.text({cells.right() + 6, cells.top + cells.height * (place + 0.5) / rows + 3.5},
             row_names[tree.order[place]], {.size = 10}, kLongestName);
  }
  draw_bands(svg, cells, bands, marks);
  draw_tree(svg, {2, cells.top, kTreeWidth - 2, cells.height}, tree);
  draw_scale(svg, {cells.left + cells.width / 2, cells.bottom() + 20});
  svg.finish();
}

}  // namespace sonclust::detail
