#include "socp/text_lines.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/input_file.hpp"
#include "base/memory.hpp"

namespace sonclust::detail {
namespace {

// A line of 6 bytes becomes an entry of 24, in a vector that may be half empty.
constexpr double kMemoryPerByte = 12;

bool is_space(char c) { return c == ' ' || c == '\t' || c == '\r'; }

}  // namespace

void fail_at(Index line, std::string_view message) {
  throw InputError(fmt::format("line {}: {}", line, message));
}

std::string quote(std::string_view word) {
  constexpr std::size_t kLongest = 40;
  std::string text(word.substr(0, kLongest));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return fmt::format("'{}{}'", text, word.size() > kLongest ? "..." : "");
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view next_word(std::string_view& text) {
  const auto length = std::find_if(text.begin(), text.end(), is_space) - text.begin();
  const std::string_view word = text.substr(0, length);
  text = trimmed(text.substr(length));
  return word;
}

std::string_view without_plus(std::string_view number) {
  return number.substr(number.size() > 1 && number[0] == '+' && number[1] != '-' ? 1 : 0);
}

std::optional<double> to_number(std::string_view word) {
  const char* last = word.data() + word.size();
  double value = 0;
  const auto [end, error] = fast_float::from_chars(without_plus(word).data(), last, value);
  if (end != last || error == std::errc::invalid_argument || std::isnan(value)) return std::nullopt;
  return value;
}

TextLines::TextLines(std::string_view text) : rest_(text) {
  if (rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
}

bool TextLines::next(std::string_view& line) {
  if (rest_.empty()) return false;
  line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  ++number_;
  return true;
}

std::string read_program_text(const std::filesystem::path& path) {
  return read_whole_file(path, static_cast<Index>(memory_limit() / kMemoryPerByte));
}

}  // namespace sonclust::detail
