#include "base/base64.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

namespace sonclust::detail {
namespace {

constexpr std::string_view kDigits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::uint8_t kNoDigit = 64;

constexpr std::array<std::uint8_t, 256> kValues = [] {
  std::array<std::uint8_t, 256> values{};
  values.fill(kNoDigit);
  for (std::uint8_t value = 0; value < kNoDigit; ++value) values[kDigits[value]] = value;
  return values;
}();

void encode_group(const char* bytes, char* digits) {
  unsigned group = 0;
  for (int k = 0; k < 3; ++k) group = group << 8 | static_cast<std::uint8_t>(bytes[k]);
  for (int k = 0; k < 4; ++k) digits[k] = kDigits[group >> (18 - 6 * k) & 63];
}

/// Returns false if one of the four letters is no digit, which then counts as 0.
bool decode_group(const char* digits, char* bytes) {
  unsigned group = 0;
  unsigned seen = 0;
  for (int k = 0; k < 4; ++k) {
    const unsigned value = kValues[static_cast<std::uint8_t>(digits[k])];
    seen |= value;
    group = group << 6 | (value & 63);
  }
  for (int k = 0; k < 3; ++k) bytes[k] = static_cast<char>(group >> (16 - 8 * k) & 255);
  return seen < kNoDigit;
}

}  // namespace

std::string to_base64(std::string_view bytes) {
  const std::size_t whole = bytes.size() / 3;
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  char* const digits = text.data();
  for (std::size_t group = 0; group < whole; ++group)
    encode_group(&bytes[3 * group], digits + 4 * group);
  if (const std::string_view rest = bytes.substr(3 * whole); !rest.empty()) {
    std::array<char, 3> padded{};
    std::ranges::copy(rest, padded.begin());
    encode_group(padded.data(), digits + 4 * whole);
    if (rest.size() == 1) digits[4 * whole + 2] = '=';
    digits[4 * whole + 3] = '=';
  }
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  if (text.size() % 4 != 0) return std::nullopt;
  std::string bytes(text.size() / 4 * 3, '\0');
  if (text.empty()) return bytes;
  const std::size_t last = text.size() / 4 - 1;
  char* const start = bytes.data();
  for (std::size_t group = 0; group <= last; ++group) {
    if (!decode_group(&text[4 * group], start + 3 * group) && group < last) return std::nullopt;
  }
  bytes.erase(bytes.size() - (text.ends_with("==") ? 2 : text.ends_with('=') ? 1 : 0));
  if (to_base64(std::string_view(bytes).substr(3 * last)) != text.substr(4 * last))
    return std::nullopt;
  return bytes;
}

}  // namespace sonclust::detail
