#include <algorithm>
#include <cmath>

#include "report/panels.hpp"

namespace sonclust::detail {
namespace {

constexpr double kGapBetweenImages = 16;
constexpr double kCaptionHeight = 22;
constexpr Color kBorderColor{255, 214, 10};
/// With fewer dots than this in the mean region, borders would hide the picture.
constexpr Index kDotsWorthBorder = 100;

/// Three channels are red, green and blue, and so are the first three of four. Any other number is
/// shown in grey, by the first principal component.
Matrix visible_channels(const Matrix& points) {
  const bool has_colors = points.cols() == 3 || points.cols() == 4;
  Matrix channels(points.rows(), has_colors ? 3 : 1);
  if (has_colors) {
    for (Index i = 0; i < points.rows(); ++i)
      std::ranges::copy(points.row(i).first(3), channels.row(i).begin());
    return channels;
  }
  const Projection projection(points, {});
  for (Index i = 0; i < points.rows(); ++i) channels(i, 0) = projection(points.row(i))[0];
  return channels;
}

Color color_of(std::span<const double> channels, const Axis& scale) {
  Color color;
  for (std::size_t c = 0; c < color.size(); ++c) {
    const double share = scale.range.constant() ? 0.5 : scale.share(channels[c % channels.size()]);
    color[c] = static_cast<std::uint8_t>(std::lround(255 * share));
  }
  return color;
}

}  // namespace

void draw_image(Svg& svg, const Box& box, const Matrix& points, const Clustering& clustering,
                std::span<const int> pixels, int width) {
  const Index height = (pixels.empty() ? points.rows() - 1 : pixels.back()) / width + 1;
  const double zoom = std::min((box.width - kGapBetweenImages) / 2 / width,
                               (box.height - kCaptionHeight) / static_cast<double>(height));
  const auto dots = [&](Index length) {
    return std::max<Index>(std::lround(zoom * static_cast<double>(length)), 1);
  };
  Bitmap image(dots(width), dots(height));
  Bitmap regions = image;
  // The row that a dot shows, or -1 for a hole.
  const auto row_at = [&](Index y, Index x) -> Index {
    const Index pixel = y * height / image.height * width + x * width / image.width;
    if (pixels.empty()) return pixel < points.rows() ? pixel : -1;
    const auto found = std::ranges::lower_bound(pixels, pixel);
    return found != pixels.end() && *found == pixel ? found - pixels.begin() : -1;
  };

  const Matrix channels = visible_channels(points);
  const Matrix means = means_by_label(channels, clustering.labels, clustering.clusters);
  const auto [darkest, lightest] = std::ranges::minmax(channels.values());
  const Axis scale{{darkest, lightest}, ""};
  const bool has_borders = clustering.clusters * kDotsWorthBorder <= std::ssize(image.pixels);
  for (Index y = 0; y < image.height; ++y) {
    for (Index x = 0; x < image.width; ++x) {
      const Index row = row_at(y, x);
      if (row < 0) continue;
      const int label = clustering.labels[row];
      const auto differs = [&](Index other) {
        return other >= 0 && clustering.labels[other] != label;
      };
      const bool is_border =
          (x > 0 && differs(row_at(y, x - 1))) || (y > 0 && differs(row_at(y - 1, x)));
      image(y, x) = color_of(channels.row(row), scale);
      regions(y, x) = has_borders && is_border ? kBorderColor : color_of(means.row(label), scale);
    }
  }
  const auto place = [&](const Bitmap& bitmap, double left, std::string_view caption) {
    const double top = box.top + kCaptionHeight;
    svg.text({left, top - 8}, caption, {.bold = true});
    svg.image(bitmap, {left, top},
              {left + static_cast<double>(bitmap.width), top + static_cast<double>(bitmap.height)});
  };
  place(image, box.left, "The image");
  place(regions, box.left + (box.width + kGapBetweenImages) / 2, "Each region in its mean colour");
}

}  // namespace sonclust::detail
