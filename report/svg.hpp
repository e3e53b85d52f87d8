#pragma once

#include <iosfwd>
#include <string>
#include <string_view>

#include "report/bitmap.hpp"

namespace sonclust::detail {

/// A place on the page; y grows downwards.
struct Pixel {
  double x = 0;
  double y = 0;
};

inline constexpr std::string_view kInk = "#1f2933";
inline constexpr std::string_view kSoftInk = "#616e7c";

struct TextStyle {
  double size = 12;
  std::string_view anchor = "start";  ///< Or "middle", or "end".
  std::string_view color = kInk;
  bool bold = false;
  bool upright = false;  ///< Reads from the bottom up.
};

/// Any bytes as XML text, cut to this many characters with an ellipsis. What XML cannot hold, be it
/// a control character or broken UTF-8, becomes the replacement character.
std::string xml_text(std::string_view text, int most_characters);

/// Path data for a straight line.
std::string segment(Pixel from, Pixel to);

/// Writes a document, element by element. `attributes` are ours; `text` and `tip` may be anybody's.
class Svg {
 public:
  Svg(std::ostream& out, double width, double height, std::string_view title);
  /// An element for a page of HTML, which sets its size.
  static Svg in_html(std::ostream& out, double width, double height, std::string_view title);

  void text(Pixel at, std::string_view text, const TextStyle& style, int most_characters = 100);
  /// `tip` shows when the pointer rests on the circle.
  void circle(Pixel center, double radius, std::string_view tip = {});
  /// A closed path, in the style of its group.
  void shape(std::string_view data, std::string_view tip);
  void stroke(std::string_view data, std::string_view color, double width,
              std::string_view attributes = {});
  /// Stretches the bitmap between two corners.
  void image(const Bitmap& bitmap, Pixel top_left, Pixel bottom_right, bool is_smooth = false);
  void begin_group(std::string_view attributes);
  void end_group();
  void finish();

 private:
  explicit Svg(std::ostream& out) : out_(out) {}

  std::ostream& out_;
};

}  // namespace sonclust::detail
