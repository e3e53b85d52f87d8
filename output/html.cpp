#include "output/html.hpp"

#include "report/svg.hpp"

namespace sonclust::detail {
namespace {

// These bound the size of a page, whatever the data holds.
constexpr int kLongestName = 80;
constexpr int kLongestText = 20'000;

}  // namespace

Html Html::name(std::string_view text) {
  Html html;
  html.markup_ = fmt::format("<bdi>{}</bdi>", xml_text(text, kLongestName));
  return html;
}

Html Html::join(std::span<const Html> parts, const char* separator) {
  Html html;
  for (const Html& part : parts) {
    if (&part != parts.data()) html.markup_ += separator;
    html.markup_ += part.markup_;
  }
  return html;
}

std::string Html::as_markup(std::string_view text) { return xml_text(text, kLongestText); }

}  // namespace sonclust::detail
