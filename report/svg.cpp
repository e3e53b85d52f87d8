#include "report/svg.hpp"

#include <array>
#include <bit>
#include <ostream>

#include <fmt/format.h>

namespace sonclust::detail {
namespace {

constexpr int kLongestTip = 200;

/// The bytes in the first character, or 0 unless they are the UTF-8 of one that XML allows.
int character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const int length = std::countl_one(lead);
  if (length == 0) return lead >= ' ' || lead == '\t' || lead == '\n' || lead == '\r' ? 1 : 0;
  if (length == 1 || length > 4 || length > std::ssize(text)) return 0;
  unsigned code = lead & (0x7fU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  constexpr std::array<unsigned, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  const bool forbidden = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
  return code < kLeast[length] || code > 0x10ffff || forbidden ? 0 : length;
}

std::string_view escaped(std::string_view character) {
  if (character.empty()) return "\uFFFD";
  if (character == "&") return "&amp;";
  if (character == "<") return "&lt;";
  if (character == ">") return "&gt;";
  if (character == "\"") return "&quot;";
  return character;
}

}  // namespace

std::string xml_text(std::string_view text, int most_characters) {
  std::string result;
  for (int count = 0; !text.empty(); ++count) {
    if (count == most_characters) return result + "…";
    const int length = character_length(text);
    result += escaped(text.substr(0, length));
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

std::string segment(Pixel from, Pixel to) {
  return fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y);
}

Svg::Svg(std::ostream& out, double width, double height, std::string_view title) : out_(out) {
  out_ << fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" font-family="Helvetica, Arial, sans-serif" stroke-linecap="round">
<title>{2}</title>
<rect width="100%" height="100%" fill="#fff"/>
)",
      width, height, xml_text(title, kLongestTip));
}

Svg Svg::in_html(std::ostream& out, double width, double height, std::string_view title) {
  out << fmt::format(
             R"(<svg viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}" stroke-linecap="round">)",
             width, height, xml_text(title, kLongestTip))
      << '\n';
  return Svg(out);
}

void Svg::text(Pixel at, std::string_view text, const TextStyle& style, int most_characters) {
  out_ << fmt::format(
      "<text x=\"{:.1f}\" y=\"{:.1f}\" font-size=\"{:.3g}\" text-anchor=\"{}\" "
      "fill=\"{}\"{}{}>{}</text>\n",
      at.x, at.y, style.size, style.anchor, style.color, style.bold ? R"( font-weight="bold")" : "",
      style.upright ? fmt::format(" transform=\"rotate(-90 {:.1f} {:.1f})\"", at.x, at.y) : "",
      xml_text(text, most_characters));
}

void Svg::circle(Pixel center, double radius, std::string_view tip) {
  out_ << fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.2g}")", center.x, center.y, radius);
  out_ << (tip.empty() ? "/>\n" : "><title>" + xml_text(tip, kLongestTip) + "</title></circle>\n");
}

void Svg::shape(std::string_view data, std::string_view tip) {
  out_ << "<path d=\"" << data << '"';
  out_ << (tip.empty() ? "/>\n"
                       : "><title>" + xml_text(tip, kLongestTip / 4) + "</title></path>\n");
}

void Svg::stroke(std::string_view data, std::string_view color, double width,
                 std::string_view attributes) {
  out_ << fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2g}\" {}/>\n",
                      data, color, width, attributes);
}

void Svg::image(const Bitmap& bitmap, Pixel top_left, Pixel bottom_right, bool is_smooth) {
  out_ << fmt::format(R"(<image x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" )", top_left.x,
                      top_left.y, bottom_right.x - top_left.x, bottom_right.y - top_left.y)
       << (is_smooth ? "" : R"(style="image-rendering:pixelated" )")
       << R"(preserveAspectRatio="none" href=")" << data_url(bitmap) << "\"/>\n";
}

void Svg::begin_group(std::string_view attributes) { out_ << "<g " << attributes << ">\n"; }

void Svg::end_group() { out_ << "</g>\n"; }

void Svg::finish() { out_ << "</svg>\n"; }

}  // namespace sonclust::detail
