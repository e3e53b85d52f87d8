#include <algorithm>
#include <map>
#include <numeric>

#include "report/panels.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kMostStrips = 4;
constexpr double kGapBetweenStrips = 16;
constexpr Index kMostBreaksMarked = 200;
constexpr std::string_view kSignalColor = "#b8c2cc";

/// The features whose segments' means move furthest in all, in their own order.
std::vector<int> liveliest_features(const Matrix& means) {
  std::vector<double> travel(means.cols());
  for (Index segment = 1; segment < means.rows(); ++segment) {
    for (Index k = 0; k < means.cols(); ++k)
      travel[k] += std::abs(means(segment, k) / 2 - means(segment - 1, k) / 2);
  }
  std::vector<int> features(means.cols());
  std::iota(features.begin(), features.end(), 0);
  std::ranges::stable_sort(features, std::greater{}, [&](int k) { return travel[k]; });
  features.resize(std::min(means.cols(), kMostStrips));
  std::ranges::sort(features);
  return features;
}

/// A line through the places, of which each column of pixels keeps its highest and its lowest.
std::string outline(std::span<const Pixel> places) {
  std::string data;
  for (auto first = places.begin(); first != places.end();) {
    const auto end =
        std::find_if(first, places.end(), [&](Pixel at) { return at.x >= first->x + 1; });
    const auto [top, bottom] = std::ranges::minmax(std::span(first, end), {}, &Pixel::y);
    data += segment(top, bottom);
    if (end != places.end()) data += segment(*std::prev(end), *end);
    first = end;
  }
  return data;
}

void draw_strip(Svg& svg, const Panel& panel, std::span<const Pixel> places,
                const std::vector<double>& mean_heights, const Clustering& clustering,
                const Palette& palette) {
  draw_axes(svg, panel);
  svg.stroke(outline(places), kSignalColor, 1);
  std::map<std::pair<std::string_view, bool>, std::string> means;
  std::string breaks;
  double left = places.front().x;
  for (Index row = 0; row < std::ssize(places); ++row) {
    const bool is_last = row + 1 == std::ssize(places);
    const int label = clustering.labels[row];
    if (!is_last && clustering.labels[row + 1] == label) continue;
    const double right = is_last ? places[row].x : std::midpoint(places[row].x, places[row + 1].x);
    if (right - left < 0.25 && !is_last) continue;  // The next segment covers it.
    means[{palette.of_cluster(label), clustering.certified[row]}] +=
        segment({left, mean_heights[label]}, {right, mean_heights[label]});
    if (!is_last) breaks += segment({right, panel.box.top}, {right, panel.box.bottom()});
    left = right;
  }
  if (clustering.clusters <= kMostBreaksMarked) svg.stroke(breaks, kSoftInk, 0.7, kDashed);
  for (const auto& [kind, data] : means)
    svg.stroke(data, kind.first, 2.5, kind.second ? "" : kDashed);
}

}  // namespace

void draw_signal(Svg& svg, const Box& box, const Matrix& points, const Clustering& clustering,
                 const Palette& palette, std::span<const std::string> feature_names,
                 std::span<const int> times) {
  const auto time = [&](Index row) {
    return static_cast<double>(times.empty() ? row : times[row]);
  };
  const Matrix means = means_by_label(points, clustering.labels, clustering.clusters);
  const std::vector<Range> ranges = feature_ranges(points);
  const std::vector<int> features = liveliest_features(means);
  const double pitch = (box.height + kGapBetweenStrips) / static_cast<double>(features.size());
  for (double top = box.top; const int k : features) {
    Panel panel;
    panel.box = {box.left, top, box.width, pitch - kGapBetweenStrips};
    panel.x.range = {time(0) - 0.5, time(points.rows() - 1) + 0.5};
    panel.x.ticked = k == features.back();
    if (panel.x.ticked) panel.x.title = "row";
    panel.y = linear_axis(
        ranges[k], feature_names.empty() ? "feature " + std::to_string(k) : feature_names[k]);
    std::vector<Pixel> places;
    for (Index row = 0; row < points.rows(); ++row)
      places.push_back(panel.at(time(row), points(row, k)));
    std::vector<double> heights;
    for (Index label = 0; label < means.rows(); ++label)
      heights.push_back(panel.at(0, means(label, k)).y);
    draw_strip(svg, panel, places, heights, clustering, palette);
    top += pitch;
  }
}

}  // namespace sonclust::detail
