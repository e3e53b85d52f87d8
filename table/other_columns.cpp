#include "table/other_columns.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_map>

namespace sonclust::detail {
namespace {

/// Each column of text costs a pass over the file, and nobody reads about thousands.
constexpr std::size_t kMostOtherColumns = 50;

void read_categories(Sheet& sheet, int column, std::span<const int> rows, OtherColumn& found) {
  const std::vector<std::string> texts = sheet.categories(column).texts;
  std::unordered_map<std::string_view, double> places;
  for (const int row : rows) {
    if (texts[row].empty() || sheet.gaps.has(texts[row])) {
      found.cells.push_back(std::nan(""));
      continue;
    }
    const auto [place, is_new] = places.emplace(texts[row], places.size());
    if (is_new) found.categories.push_back(texts[row]);
    found.cells.push_back(place->second);
  }
}

}  // namespace

std::vector<OtherColumn> read_other_columns(Sheet& sheet, std::span<const int> columns,
                                            std::span<const int> rows) {
  std::vector<OtherColumn> others;
  if (columns.empty()) return others;
  columns = columns.first(std::min(columns.size(), kMostOtherColumns));
  const Numbers numbers = sheet.numbers_with_gaps(columns);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    using Kind = SheetColumn::Kind;
    const Kind kind = sheet.columns[columns[k]].kind;
    OtherColumn& other = others.emplace_back(OtherColumn{sheet.title(columns[k]), {}});
    if (numbers.tallies[k].words > 0 || kind == Kind::text || kind == Kind::row_names) {
      read_categories(sheet, columns[k], rows, other);
    } else {
      for (const int row : rows) other.cells.push_back(numbers.values[row * columns.size() + k]);
    }
  }
  return others;
}

}  // namespace sonclust::detail
