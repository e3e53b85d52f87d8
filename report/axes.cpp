#include "report/axes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/format.h>

namespace sonclust::detail {
namespace {

constexpr double kLargest = std::numeric_limits<double>::max();
constexpr double kNarrowest = 1e-300;
constexpr double kPixelsPerTick = 70;
constexpr std::string_view kGridColor = "#e9edf1";
constexpr std::string_view kFrameColor = "#9aa5b1";

Range widened(Range range, double margin) {
  return {std::max(range.low - margin, -kLargest), std::min(range.high + margin, kLargest)};
}

struct Tick {
  double share;
  std::string label;
};

struct Ruler {
  std::vector<Tick> ticks;
  std::string title;
};

Ruler linear_ruler(const Axis& axis, double most_ticks) {
  const double least_step = axis.range.half_width() / (most_ticks / 2);
  const double power = std::pow(10, std::floor(std::log10(least_step)));
  const double ratio = least_step / power;
  const double step = power * (ratio < 1.3 ? 1 : ratio < 2.6 ? 2 : ratio < 6.5 ? 5 : 10);
  Ruler ruler{{}, axis.title};
  // Far from 0 the labels would share all their leading digits, which then go in the title.
  double offset = 0;
  if (axis.range.magnitude() / step > 1e4) {
    offset = std::round(axis.range.low / (100 * power)) * (100 * power);
    ruler.title += fmt::format(" {} {:.15g}", offset > 0 ? "−" : "+", std::abs(offset));
  }
  const auto first = static_cast<int>(std::ceil((axis.range.low - offset) / step));
  const auto last = static_cast<int>(std::floor((axis.range.high - offset) / step));
  for (int k = first; k <= last; ++k) {
    ruler.ticks.push_back({axis.share(offset + k * step), fmt::format("{:.6g}", k * step)});
  }
  return ruler;
}

Ruler logarithmic_ruler(const Axis& axis, double most_ticks) {
  const auto first = static_cast<int>(std::ceil(std::log10(axis.range.low)));
  const auto last = static_cast<int>(std::floor(std::log10(axis.range.high)));
  Ruler ruler{{}, axis.title};
  for (int k = first; k <= last; k += 1 + static_cast<int>((last - first) / (1.5 * most_ticks))) {
    const double value = std::pow(10, k);
    ruler.ticks.push_back({axis.share(value), fmt::format("{:.5g}", value)});
  }
  return ruler;
}

Ruler make_ruler(const Axis& axis, double pixels) {
  if (!axis.ticked) return {{}, axis.title};
  return (axis.logarithmic ? logarithmic_ruler : linear_ruler)(axis, pixels / kPixelsPerTick);
}

}  // namespace

double Axis::share(double value) const {
  value = std::clamp(value, range.low, range.high);
  if (logarithmic) return std::log(value / range.low) / std::log(range.high / range.low);
  return (value / 2 - range.low / 2) / range.half_width();
}

Axis linear_axis(Range values, std::string title) {
  const double margin =
      values.constant()
          ? std::max(values.magnitude() / 10, 1.0)
          : std::max({values.half_width() / 12, values.magnitude() * 1e-15, kNarrowest});
  return {widened(values, margin), std::move(title)};
}

Axis lambda_axis(const std::vector<double>& values) {
  double least = kLargest;
  double most = kNarrowest;
  for (const double value : values) {
    if (value > 0) least = std::min(least, value);
    most = std::max(most, value);
  }
  if (least == kLargest) most = std::max(most, 1.0);
  if (most / least < 100) return {{0, std::min(1.04 * most, kLargest)}, "λ"};
  return {{std::max(least, most * 1e-15) / 2, std::min(1.5 * most, kLargest)}, "λ", true};
}

void equalize_units(Panel& panel) {
  const double stretch =
      panel.x.range.half_width() / panel.y.range.half_width() * panel.box.height / panel.box.width;
  const double factor = std::max(stretch, 1 / stretch);
  if (factor > 4) return;
  Range& narrow = stretch > 1 ? panel.y.range : panel.x.range;
  narrow = widened(narrow, narrow.half_width() * (factor - 1));
}

void draw_axes(Svg& svg, const Panel& panel) {
  const Box& box = panel.box;
  const Ruler across = make_ruler(panel.x, box.width);
  const Ruler up = make_ruler(panel.y, box.height);
  for (const auto& [share, label] : across.ticks) {
    const double x = box.left + share * box.width;
    svg.stroke(segment({x, box.top}, {x, box.bottom()}), kGridColor, 1);
    svg.text({x, box.bottom() + 17}, label, {.size = 11, .anchor = "middle", .color = kSoftInk});
  }
  for (const auto& [share, label] : up.ticks) {
    const double y = box.bottom() - share * box.height;
    svg.stroke(segment({box.left, y}, {box.right(), y}), kGridColor, 1);
    svg.text({box.left - 7, y + 4}, label, {.size = 11, .anchor = "end", .color = kSoftInk});
  }
  const Pixel corner{box.left, box.bottom()};
  svg.stroke(segment({box.left, box.top}, corner) + segment(corner, {box.right(), box.bottom()}),
             kFrameColor, 1);
  svg.text({box.left + box.width / 2, box.bottom() + 40}, across.title,
           {.size = 13, .anchor = "middle"}, 70);
  svg.text({box.left - (panel.y.ticked ? 58 : 12), box.top + box.height / 2}, up.title,
           {.size = 13, .anchor = "middle", .upright = true}, 70);
}

}  // namespace sonclust::detail
