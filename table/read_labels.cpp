#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include <fmt/core.h>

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
      sheet.columns[0].kind == Column::Kind::row_names || sheet.find_any({"row"}) == 0;
  if (sheet.columns.size() == 1) return 0;
  if (sheet.columns.size() == 2 && rows_first) return 1;
  sheet.origin.fail(fmt::format("it has {} columns; say which holds the labels with --label-column",
                                sheet.columns.size()));
}

/// The rows of the sheet in the order of its column "row", if it has one.
std::vector<int> rows_in_order(Sheet& sheet, Index count) {
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  const std::optional<int> column = sheet.find_any({"row"});
  if (!column) return order;
  const std::vector<double> rows = sheet.numbers({&*column, 1}).values;
  for (Index k = 0; k < count; ++k) {
    if (!std::isfinite(rows[k])) sheet.origin.fail(sheet.flaw(k, *column));
  }
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return rows[a] < rows[b]; });
  for (Index k = 1; k < count; ++k) {
    if (rows[order[k]] == rows[order[k - 1]]) {
      sheet.origin.fail(fmt::format("{}: the row {} is repeated", sheet.place(order[k], *column),
                                    rows[order[k]]));
    }
  }
  return order;
}

/// 1, 1.0 and 1.000e+00 are one label. Numbers too long for a double stay text.
std::string label_key(const std::string& text) {
  const double value = parse_number(text, '.');
  return std::abs(value) < 1e15 && value == std::floor(value) ? fmt::format("{}", value + 0.0)
                                                              : text;
}

std::vector<int> number_labels(Sheet& sheet, int column, const std::vector<std::string>& texts,
                               const Table& table) {
  const std::vector<int> order = rows_in_order(sheet, std::ssize(texts));
  const bool lists_dropped_rows = texts.size() > table.rows.size();
  std::unordered_map<std::string, int> numbers;
  std::vector<int> labels;
  for (int i = 0; i < std::ssize(table.rows); ++i) {
    const int row = order.at(lists_dropped_rows ? table.rows[i] : i);
    if (is_one_of(texts[row], {"", "nan", "?"})) sheet.origin.fail(sheet.flaw(row, column));
    labels.push_back(numbers.try_emplace(label_key(texts[row]), numbers.size()).first->second);
  }
  return labels;
}

}  // namespace

std::vector<int> parse_labels(const SheetFile& file, const Table& table,
                              const std::optional<std::string>& column, const FileFormat& format) {
  const auto is_right_count = [&](std::size_t count) {
    return count == table.rows.size() || count == table.rows.size() + table.dropped_rows.size();
  };
  auto sheet = open_sheet(file, format);
  const Index count = std::ssize(sheet->texts(0));
  // Among words a header does not stand out, but the number of rows tells.
  const bool named = sheet->find_any({"cluster", "label", "labels", "class", "row"}).has_value();
  if (!is_right_count(count) && !format.header && !named && is_right_count(count + 1)) {
    FileFormat headless = format;
    headless.header = false;
    sheet = open_sheet(file, headless);
  }
  const int chosen = label_column(*sheet, column);
  const std::vector<std::string> texts = sheet->texts(chosen);
  if (!is_right_count(texts.size())) {
    file.origin.fail(
        fmt::format("it has {}, but the data has {}{}", counted(count, "label"),
                    counted(std::ssize(table.rows), "row"),
                    is_right_count(count - 1) ? "; if it has a header, give --labels-header" : ""));
  }
  return number_labels(*sheet, chosen, texts, table);
}

}  // namespace detail

std::vector<int> read_labels(const std::filesystem::path& path, const Table& table,
                             const std::optional<std::string>& column, const FileFormat& format) {
  return detail::parse_labels(detail::load_sheet_file(path, "--labels-"), table, column, format);
}

}  // namespace sonclust
