#include <charconv>

#include <sonclust/detail/messages.hpp>

namespace sonclust::detail {

std::string with_row_numbers(const std::string& message, std::span<const int> numbers) {
  std::string result;
  bool follows_rows = false;
  for (std::string_view rest = message; !rest.empty();) {
    const bool is_first = result.ends_with("rows ");
    std::size_t row = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), row);
    if (error != std::errc()) {
      result += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    const bool is_row =
        is_first || result.ends_with("row ") || (follows_rows && result.ends_with(" and "));
    const std::string_view digits = rest.substr(0, end - rest.data());
    result += is_row && row < numbers.size() ? std::to_string(numbers[row]) : std::string(digits);
    rest.remove_prefix(digits.size());
    follows_rows = is_first;
  }
  return result;
}

}  // namespace sonclust::detail
