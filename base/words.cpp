#include "base/words.hpp"

#include <fmt/format.h>

namespace sonclust::detail {

std::string counted(Index count, std::string_view noun, std::string_view separator) {
  std::string text = std::to_string(count);
  for (Index k = std::ssize(text) - 3; k > 0; k -= 3) text.insert(k, separator);
  return text.append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool starts_character = (byte & 0xc0) != 0x80;
    if (shown.size() > longest && starts_character) return shown + "...\"";
    shown += byte < ' ' || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return shown + '"';
}

}  // namespace sonclust::detail
