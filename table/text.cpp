#include "table/text.hpp"

#include <algorithm>

namespace sonclust::detail {

std::string_view trim(std::string_view text) {
  const auto is_visible_ascii = [](char c) { return c > ' ' && c < '\x7f'; };
  for (std::size_t before = 0; !text.empty() && text.size() != before;) {
    if (is_visible_ascii(text.front()) && is_visible_ascii(text.back())) break;
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\f", "\u00a0", "\u200b", "\ufeff"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line(text.begin(), std::find_if(text.begin(), text.end(), is_line_end));
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

std::string_view take_word(std::string_view& text) {
  std::string_view word(text.begin(), std::ranges::find_if(text, is_space));
  word = word.substr(0, word.find("\u00a0"));
  text = trim(text.substr(word.size()));
  return word;
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  const auto same_letter = [](char any, char lower) {
    return (any >= 'A' && any <= 'Z' ? any - 'A' + 'a' : any) == lower;
  };
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return std::equal(text.begin(), text.end(), word.begin(), word.end(), same_letter);
  });
}

}  // namespace sonclust::detail
