#include <cmath>
#include <limits>

#include "table/sheet.hpp"

namespace sonclust {
namespace {

std::vector<std::vector<int>> lists_of(const detail::ListedMatrix& matrix) {
  std::vector<std::vector<int>> lists(matrix.rows);
  for (const auto& entry : matrix.entries) lists[entry.row].push_back(entry.column);
  return lists;
}

}  // namespace

std::vector<std::vector<int>> read_neighbor_lists(const std::filesystem::path& path,
                                                  const FileFormat& format) {
  const auto sheet = detail::open_sheet(detail::load_sheet_file(path, "neighbor-lists-"), format);
  if (sheet->sparse() != nullptr) return lists_of(*sheet->listed());
  std::vector<int> columns;
  for (int k = 0; k < std::ssize(sheet->columns); ++k) {
    if (sheet->columns[k].kind != detail::SheetColumn::Kind::row_names) columns.push_back(k);
  }
  const detail::Numbers numbers = sheet->numbers(columns);
  if (numbers.rows == 0) sheet->origin.fail("it has no lists of neighbours");
  std::vector<std::vector<int>> lists(numbers.rows);
  for (Index row = 0, at = 0; row < numbers.rows; ++row) {
    lists[row].reserve(columns.size());
    for (Index slot = 0; const int column : columns) {
      // A column without any number holds names or remarks.
      const bool is_missing = numbers.tallies[slot++].numbers == 0 || numbers.missing[at];
      const double value = numbers.values[at++];
      if (is_missing) continue;
      if (!std::isfinite(value)) sheet->origin.fail(sheet->flaw(row, column));
      if (value != std::floor(value) || std::abs(value) > std::numeric_limits<int>::max()) {
        sheet->origin.fail(
            Message("{}: {} is not a row number; give the neighbours' indices, and "
                    "not their distances",
                    sheet->place(row, column), value));
      }
      lists[row].push_back(static_cast<int>(value));
    }
  }
  return lists;
}

}  // namespace sonclust
