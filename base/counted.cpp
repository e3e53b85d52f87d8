#include <sonclust/detail/counted.hpp>

namespace sonclust::detail {

std::string counted(Index count, std::string_view noun, std::string_view separator) {
  std::string text = std::to_string(count);
  for (Index k = std::ssize(text) - 3; k > 0; k -= 3) text.insert(k, separator);
  return text.append(" ").append(noun).append(count == 1 ? "" : "s");
}

}  // namespace sonclust::detail
