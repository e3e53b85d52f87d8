#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>

#include <fmt/format.h>

#include "table/numbers.hpp"
#include "table/readers.hpp"
#include "table/text.hpp"

namespace sonclust {
namespace detail {
namespace {

int label_column(const Sheet& sheet, const std::optional<std::string>& wanted) {
  if (wanted) return sheet.find(*wanted);
  if (const auto named = sheet.find_any({"cluster", "label", "labels", "class"})) return *named;
  const bool rows_first =
      sheet.columns[0].kind == SheetColumn::Kind::row_names || sheet.find_any({"row"}) == 0;
  if (sheet.columns.size() == 1) {
    if (rows_first) sheet.origin.fail("it has the numbers of the rows, but no column of labels");
    return 0;
  }
  if (sheet.columns.size() == 2 && rows_first) return 1;
  sheet.origin.fail(fmt::format("it has {} columns; say which holds the labels with --label-column",
                                sheet.columns.size()));
}

[[noreturn]] void mismatch(const Sheet& sheet, const std::string& message) {
  throw MismatchError(sheet.origin.name + ": " + message);
}

/// For each value in the column "row", the row of the sheet that has it.
std::map<double, int> rows_by_number(Sheet& sheet, int column) {
  std::map<double, int> rows;
  for (int k = 0; const double number : sheet.numbers({&column, 1}).values) {
    if (!std::isfinite(number)) sheet.origin.fail(sheet.flaw(k, column));
    if (!rows.try_emplace(number, k).second) {
      sheet.origin.fail(fmt::format("{}: the row {} is repeated", sheet.place(k, column), number));
    }
    ++k;
  }
  return rows;
}

/// For each point of the table, the row of the sheet that has its number.
std::vector<int> match_by_number(Sheet& sheet, int column, const Table& table) {
  const std::map<double, int> rows = rows_by_number(sheet, column);
  const auto count = static_cast<double>(table.rows.size() + table.dropped_rows.size());
  for (const auto& [number, k] : rows) {
    if (number >= 0 && number < count && number == std::floor(number)) continue;
    mismatch(sheet, fmt::format("{}: the data has no row {}; its rows are 0 to {}",
                                sheet.place(k, column), number, count - 1));
  }
  std::vector<int> matched;
  for (const int row : table.rows) {
    if (const auto found = rows.find(row); found != rows.end()) {
      matched.push_back(found->second);
      continue;
    }
    const auto dropped =
        std::ranges::find_if(table.dropped_rows, [&](int other) { return rows.contains(other); });
    mismatch(sheet, fmt::format(
                        "row {} has no label{}", row,
                        dropped == table.dropped_rows.end()
                            ? ""
                            : fmt::format(", while row {}, which has one, was dropped", *dropped)));
  }
  return matched;
}

/// For each point of the table, its row of a sheet that has one for each, or also for those
/// dropped.
std::vector<int> match_by_order(const Sheet& sheet, Index count, const Table& table) {
  const Index kept = std::ssize(table.rows);
  const auto fits = [&](Index rows) {
    return rows == kept || rows == kept + std::ssize(table.dropped_rows);
  };
  if (!fits(count)) {
    mismatch(sheet,
             fmt::format("it has {}, but the data has {}{}", counted(count, "label"),
                         counted(kept, "row"),
                         fits(count - 1) ? "; if it has a header, give --labels-header" : ""));
  }
  if (count > kept) return table.rows;
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

std::vector<int> number_labels(Sheet& sheet, int column, std::span<const int> rows) {
  const std::vector<std::string> texts = sheet.texts(column);
  std::unordered_map<std::string, int> numbers;
  std::vector<int> labels;
  for (const int row : rows) {
    if (is_one_of(texts[row], {"", "nan", "?"})) sheet.origin.fail(sheet.flaw(row, column));
    labels.push_back(numbers.try_emplace(label_key(texts[row]), numbers.size()).first->second);
  }
  return labels;
}

/// Among words a header does not stand out, but the number of rows tells.
std::unique_ptr<Sheet> open_labels(const SheetFile& file, const Table& table, FileFormat format) {
  const auto is_right_count = [&](std::size_t count) {
    return count == table.rows.size() || count == table.rows.size() + table.dropped_rows.size();
  };
  auto sheet = open_sheet(file, format);
  const std::size_t count = sheet->texts(0).size();
  const bool named = sheet->find_any({"cluster", "label", "labels", "class", "row"}).has_value();
  if (is_right_count(count) || format.header || named || !is_right_count(count + 1)) return sheet;
  format.header = false;
  return open_sheet(file, format);
}

/// Without `knows_numbers`, the table has only the right number of rows.
std::vector<int> parse(const SheetFile& file, const Table& table, bool knows_numbers,
                       const std::optional<std::string>& column, const FileFormat& format) {
  const auto sheet = open_labels(file, table, format);
  const int chosen = label_column(*sheet, column);
  const std::optional<int> numbers = sheet->find_any({"row"});
  if (numbers && knows_numbers) {
    return number_labels(*sheet, chosen, match_by_number(*sheet, *numbers, table));
  }
  std::vector<int> rows = match_by_order(*sheet, std::ssize(sheet->texts(chosen)), table);
  if (numbers) {
    std::ranges::transform(rows_by_number(*sheet, *numbers), rows.begin(),
                           [](const auto& entry) { return entry.second; });
  }
  return number_labels(*sheet, chosen, rows);
}

}  // namespace

std::vector<int> parse_labels(const SheetFile& file, const Table& table,
                              const std::optional<std::string>& column, const FileFormat& format) {
  return parse(file, table, /*knows_numbers=*/true, column, format);
}

}  // namespace detail

std::vector<int> read_labels(const std::filesystem::path& path, const Table& table,
                             const std::optional<std::string>& column, const FileFormat& format) {
  return detail::parse_labels(detail::load_sheet_file(path, "labels-"), table, column, format);
}

std::vector<int> read_labels(const std::filesystem::path& path, Index count,
                             const std::optional<std::string>& column, const FileFormat& format) {
  Table table;
  table.rows.resize(count);
  return detail::parse(detail::load_sheet_file(path, "labels-"), table, /*knows_numbers=*/false,
                       column, format);
}

}  // namespace sonclust
