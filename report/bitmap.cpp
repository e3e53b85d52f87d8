#include "report/bitmap.hpp"

#include <zlib.h>

#include <new>
#include <string_view>

#include "base/base64.hpp"

namespace sonclust::detail {
namespace {

const Bytef* bytes_of(const std::string& text) {
  return reinterpret_cast<const Bytef*>(text.data());
}

std::string big_endian(std::uint64_t number) {
  std::string bytes;
  for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift & 255);
  return bytes;
}

std::string chunk(const char* type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body + big_endian(crc32_z(0, bytes_of(body), body.size()));
}

std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string result(size, 0);
  if (compress(reinterpret_cast<Bytef*>(result.data()), &size, bytes_of(bytes), bytes.size()) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  return result.substr(0, size);
}

std::string png_of(const Bitmap& bitmap) {
  constexpr char kLessTheLeftPixel = 1;  // The filter of each line.
  std::string lines;
  Color left{};
  for (Index at = 0; const Color& color : bitmap.pixels) {
    if (at++ % bitmap.width == 0) {
      lines += kLessTheLeftPixel;
      left = {};
    }
    for (int c = 0; c < 3; ++c) lines += static_cast<char>(color[c] - left[c]);
    left = color;
  }
  const std::string eight_bit_rgb{8, 2, 0, 0, 0};
  return "\x89PNG\r\n\x1a\n" +
         chunk("IHDR", big_endian(bitmap.width) + big_endian(bitmap.height) + eight_bit_rgb) +
         chunk("IDAT", deflated(lines)) + chunk("IEND", "");
}

}  // namespace

std::string data_url(const Bitmap& bitmap) {
  return "data:image/png;base64," + to_base64(png_of(bitmap));
}

}  // namespace sonclust::detail
