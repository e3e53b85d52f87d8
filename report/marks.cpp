#include "report/marks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include <fmt/format.h>

#include "base/table_summary.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {
namespace {

constexpr auto kColors = std::to_array<Color>({{0, 114, 178},
                                               {230, 159, 0},
                                               {0, 158, 115},
                                               {204, 121, 167},
                                               {51, 51, 51},
                                               {86, 180, 233},
                                               {213, 94, 0}});
constexpr Color kGrey{168, 178, 189};
constexpr int kShapes = 5;
/// Only so many of the largest clusters choose their colours. The others take them in turn.
constexpr std::size_t kMostChoosers = 300;

}  // namespace

Marks::Marks(const Matrix& points, const Clustering& clustering)
    : by_size_(clustering.clusters), marks_(clustering.clusters) {
  const std::vector<int> sizes = cluster_sizes(clustering);
  std::iota(by_size_.begin(), by_size_.end(), 0);
  std::ranges::stable_sort(by_size_, std::greater{}, [&](int cluster) { return sizes[cluster]; });
  const Matrix means = means_by_label(points, clustering.labels, clustering.clusters);
  std::array<int, kColors.size()> uses{};
  for (std::size_t rank = 0; rank < by_size_.size(); ++rank) {
    const int cluster = by_size_[rank];
    if (sizes[cluster] == 1 && sizes.size() > kColors.size()) break;
    auto color = static_cast<int>(rank % kColors.size());
    if (rank >= kColors.size() && rank < kMostChoosers) {
      std::array<double, kColors.size()> nearest{};
      nearest.fill(std::numeric_limits<double>::infinity());
      for (const int other : by_size().first(rank)) {
        double& least = nearest[marks_[other].color];
        least = std::min(least, squared_distance(means.row(cluster).data(), means.row(other).data(),
                                                 means.cols()));
      }
      color = static_cast<int>(std::ranges::max_element(nearest) - nearest.begin());
    }
    marks_[cluster] = {color, (color + uses[color]++) % kShapes};
  }
}

Color Marks::color(int cluster) const {
  return marks_[cluster].color < 0 ? kGrey : kColors[marks_[cluster].color];
}

std::string Marks::shape(int cluster, Pixel centre, double radius) const {
  const auto [x, y] = centre;
  const int kind = marks_[cluster].shape;
  if (kind == 0) {  // An arc grows until it spans its ends.
    return fmt::format("M{0:.1f} {1:.1f}a1 1 0 0 0 0 {2:.1f}a1 1 0 0 0 0-{2:.1f}z", x, y - radius,
                       2 * radius);
  }
  if (kind == 2) {
    return fmt::format("M{0:.1f} {1:.1f}h{2:.1f}v{2:.1f}h-{2:.1f}z", x - 0.9 * radius,
                       y - 0.9 * radius, 1.8 * radius);
  }
  const double reach = 1.25 * radius;
  if (kind == 3) {
    return fmt::format("M{0:.1f} {1:.1f}l{2:.1f} {2:.1f}-{2:.1f} {2:.1f}-{2:.1f}-{2:.1f}z", x,
                       y - reach, reach);
  }
  const double tip = kind == 1 ? -reach : reach;
  return fmt::format("M{:.1f} {:.1f}l{:.1f} {:.1f}h{:.1f}z", x, y + tip, reach, -1.75 * tip,
                     -2 * reach);
}

std::string to_hex(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color[0], color[1], color[2]);
}

Color diverging_color(double deviations) {
  constexpr auto kStops = std::to_array<Color>(
      {{20, 74, 140}, {112, 170, 214}, {247, 247, 247}, {245, 170, 80}, {150, 65, 5}});
  const double place = 2 + 2 * std::clamp(deviations / kDarkestDeviations, -1.0, 1.0);
  const int below = std::min(static_cast<int>(place), 3);
  Color color;
  for (std::size_t c = 0; c < color.size(); ++c) {
    color[c] = static_cast<std::uint8_t>(
        std::lround(std::lerp(kStops[below][c], kStops[below + 1][c], place - below)));
  }
  return color;
}

}  // namespace sonclust::detail
