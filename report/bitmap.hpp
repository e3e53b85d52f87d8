#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include <sonclust/matrix.hpp>

namespace sonclust::detail {

using Color = std::array<std::uint8_t, 3>;  ///< Red, green and blue.

/// Pixels, line by line from the top. They start white.
struct Bitmap {
  Bitmap(Index across, Index down)
      : width(across), height(down), pixels(across * down, {255, 255, 255}) {}

  Color& operator()(Index y, Index x) { return pixels[y * width + x]; }

  Index width;
  Index height;
  std::vector<Color> pixels;
};

/// The bitmap as a PNG file in a data URL, so that a page needs no other file.
std::string data_url(const Bitmap& bitmap);

}  // namespace sonclust::detail
