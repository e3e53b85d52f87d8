#include "sonclust/graph/round_numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <numeric>

namespace sonclust::detail {

double roundest_between(double one, double other) {
  const double middle = std::midpoint(one, other);
  std::array<char, 32> text{};
  for (int decimals = 0; decimals < std::numeric_limits<double>::digits10; ++decimals) {
    const char* end =
        std::to_chars(text.begin(), text.end(), middle, std::chars_format::scientific, decimals)
            .ptr;
    double rounded = middle;
    std::from_chars(text.begin(), end, rounded);
    if (std::min(one, other) <= rounded && rounded <= std::max(one, other)) return rounded;
  }
  return middle;
}

}  // namespace sonclust::detail
