#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include <sonclust/matrix.hpp>

#include "base/words.hpp"

namespace sonclust::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_space(char c) { return c == ' ' || c == '\t'; }
inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/// Without outer spaces, no-break spaces and byte-order marks.
std::string_view trim(std::string_view text);

/// Removes the first line from `text`, and returns it without its ending.
std::string_view take_line(std::string_view& text);

/// Removes the first word from a trimmed `text`, with the blanks after it, and returns it.
std::string_view take_word(std::string_view& text);

/// Whether the text is one of these lower-case ASCII words, in any case.
bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words);

}  // namespace sonclust::detail
