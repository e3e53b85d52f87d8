#pragma once

#include <span>
#include <string>
#include <string_view>

#include <fmt/format.h>

namespace sonclust::detail {

/// Markup that we wrote. Whatever else goes into it is escaped, so a user's text stays text.
class Html {
 public:
  Html() = default;
  /// Puts a value in place of each "{}" of our own pattern.
  template <class... Values>
  explicit Html(const char* pattern, const Values&... values)
      : markup_(fmt::format(fmt::runtime(pattern), as_markup(values)...)) {}

  /// A name from the data. A long one is cut, and one that runs from the right disturbs nothing.
  static Html name(std::string_view text);
  static Html join(std::span<const Html> parts, const char* separator);

  template <class... Values>
  void add(const char* pattern, const Values&... values) {
    markup_ += Html(pattern, values...).markup_;
  }
  bool empty() const { return markup_.empty(); }
  const std::string& markup() const { return markup_; }

 private:
  static std::string as_markup(std::string_view text);
  static const std::string& as_markup(const Html& html) { return html.markup_; }
  template <class Number>
  requires std::is_arithmetic_v<Number>
  static Number as_markup(Number number) { return number; }

  std::string markup_;
};

}  // namespace sonclust::detail
