#include "table/numbers.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include <fast_float/fast_float.h>

#include <fmt/format.h>

#include "table/text.hpp"

namespace sonclust::detail {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr std::string_view minus_sign = "\u2212";

double parse_plain(std::string_view text, char decimal) {
  const char* last = text.data() + text.size();
  double value = not_a_number;
  const auto parsed = fast_float::from_chars_advanced(
      text.data(), last, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal));
  return parsed.ptr == last ? value : not_a_number;
}

/// Removes the first of these that the text starts with, and returns it.
std::string_view take_any(std::string_view& text, std::initializer_list<std::string_view> starts) {
  for (const std::string_view start : starts) {
    if (text.starts_with(start)) {
      text.remove_prefix(start.size());
      return start;
    }
  }
  return {};
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::find_if_not(text.begin(), text.end(), is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

double parse_grouped(std::string_view text, char decimal) {
  const std::string_view leading = take_digits(text);
  if (leading.empty() || leading.size() > 3 || leading.front() == '0') return not_a_number;
  const std::string_view separator =
      take_any(text, {decimal == '.' ? "," : ".", " ", "\u00a0", "\u202f", "'", "\u2019"});
  if (separator.empty()) return not_a_number;
  std::string plain(leading);
  do {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) return not_a_number;
    plain += group;
  } while (!take_any(text, {separator}).empty());
  if (!text.empty() && text.front() != decimal) return not_a_number;
  return parse_plain(plain.append(text), decimal);
}

}  // namespace

double parse_number(std::string_view cell, char decimal) {
  if (const double value = parse_plain(cell, decimal); !std::isnan(value)) return value;
  const std::string_view sign = take_any(cell, {"+", "-", minus_sign});
  if (cell.starts_with('-')) return not_a_number;
  double size = sign.empty() ? not_a_number : parse_plain(cell, decimal);
  if (std::isnan(size)) size = parse_grouped(cell, decimal);
  return sign.empty() || sign == "+" ? size : -size;
}

bool is_number(std::string_view cell) {
  return !std::isnan(parse_number(cell, '.')) || !std::isnan(parse_number(cell, ','));
}

bool is_spreadsheet_error(std::string_view cell) {
  return is_one_of(
      cell, {"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#nv", "#wert!"});
}

bool is_missing(std::string_view cell) {
  return is_one_of(cell, {"", "na", "n/a", "n.a.", "nan", "-nan", "<na>", "null", "none", "missing",
                          "?", "-", "--", ".", "\\n"}) ||
         is_spreadsheet_error(cell);
}

bool resembles_number(std::string_view cell) {
  if (is_number(cell)) return true;
  for (int i = 0; i < 3; ++i) {
    take_any(cell, {"+", "-", minus_sign, ".", "(", "<", ">", "~", "'", "$", "€", "£", "¥", " "});
  }
  return !cell.empty() && is_digit(cell.front());
}

std::string label_key(const std::string& text) {
  const double value = parse_number(text, '.');
  return std::abs(value) < 1e15 && value == std::floor(value) ? fmt::format("{}", value + 0.0)
                                                              : text;
}

std::string category_key(const std::string& text) {
  const bool is_code = text.size() > 1 && text[0] == '0' && is_digit(text[1]);
  return is_code || text.find('.') == std::string::npos ? text : label_key(text);
}

std::string spelled(double number) {
  return std::isnan(number) ? "" : fmt::format("{}", number + 0.0);
}

NamedGaps::NamedGaps(std::span<const std::string> names) {
  for (const std::string& name : names) {
    const std::string text(trim(name));
    texts_.insert(texts_.end(), {text, category_key(text)});
    numbers_.push_back(parse_number(text, '.'));
  }
}

bool NamedGaps::has(std::string_view text) const { return std::ranges::count(texts_, text) > 0; }

bool NamedGaps::has(double number) const { return std::ranges::count(numbers_, number) > 0; }

}  // namespace sonclust::detail
