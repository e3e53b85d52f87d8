#include "report/palette.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/format.h>

namespace sonclust::detail {
namespace {

constexpr std::array<std::string_view, Palette::kNamed> kStrong{
    "#2b6cb0", "#e8842c", "#23a086", "#d1405a", "#8560c4", "#d9b312",
    "#45b4e0", "#96603d", "#e583c0", "#7fae2e", "#1d3f66", "#8c1d5a"};
constexpr std::array<std::string_view, 7> kPale{"#a6c4e6", "#f3c79d", "#a0d6c6", "#eeb0b9",
                                                "#c8b8e6", "#e3d691", "#bfd69a"};
constexpr std::string_view kGrey = "#a8b2bd";

}  // namespace

Palette::Palette(std::span<const int> labels)
    : labels_(labels), sizes_(std::ranges::max(labels) + 1), named_(sizes_.size()) {
  for (const int label : labels) ++sizes_[label];
  std::iota(named_.begin(), named_.end(), 0);
  if (named_.size() > kNamed) {
    std::ranges::stable_sort(named_, std::greater{}, [&](int cluster) { return sizes_[cluster]; });
    named_.resize(kNamed);
    std::erase_if(named_, [&](int cluster) { return sizes_[cluster] == 1; });
  }
  for (std::size_t cluster = 0; cluster < sizes_.size(); ++cluster) {
    colors_.push_back(sizes_[cluster] == 1 ? kGrey : kPale[cluster % kPale.size()]);
  }
  for (std::size_t rank = 0; rank < named_.size(); ++rank) colors_[named_[rank]] = kStrong[rank];
}

double Palette::named_share() const {
  double rows = 0;
  for (const int cluster : named_) rows += sizes_[cluster];
  return rows / static_cast<double>(labels_.size());
}

Pixel Palette::draw_legend(Svg& svg, Pixel at, std::string_view heading) const {
  svg.text({at.x - 5, at.y + 4}, heading, {.bold = true});
  at.y += 22;
  const auto entry = [&](std::string_view color, const std::string& text) {
    svg.stroke(segment(at, {at.x + 0.1, at.y}), color, 10);
    caption_entry(svg, at, text);
  };
  for (const int cluster : named_) {
    entry(colors_[cluster], fmt::format("cluster {}: {}", cluster, tally(sizes_[cluster], "row")));
  }
  const Index singles = std::ranges::count(colors_, kGrey);
  const Index others = std::ssize(colors_) - std::ssize(named_) - singles;
  if (others > 0) entry(kPale[0], tally(others, "other") + ", in pale colours");
  if (singles > 0) entry(kGrey, tally(singles, "single row"));
  return {at.x, at.y + 8};
}

void caption_entry(Svg& svg, Pixel& at, std::string_view text) {
  svg.text({at.x + 13, at.y + 4}, text, {});
  at.y += 20;
}

}  // namespace sonclust::detail
