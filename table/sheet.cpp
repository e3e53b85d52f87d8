#include "table/sheet.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "base/input_file.hpp"
#include "base/memory.hpp"
#include "table/encoding.hpp"
#include "table/market_sheet.hpp"
#include "table/npy_sheet.hpp"
#include "table/text.hpp"
#include "table/text_sheet.hpp"

namespace sonclust::detail {
namespace {

std::string list_of_choices(const std::vector<SheetColumn>& columns) {
  constexpr Index most_listed = 20;
  const std::string positions = fmt::format("the positions 0 to {}", columns.size() - 1);
  std::string names;
  for (Index j = 0; j < std::min(most_listed, std::ssize(columns)); ++j) {
    if (!columns[j].name.empty()) names += in_quotes(columns[j].name) + ", ";
  }
  if (names.empty()) return "there is no header, so choose among " + positions;
  return fmt::format("choose among {}{}or {}", names,
                     std::ssize(columns) > most_listed ? "... " : "", positions);
}

void validate(const FileFormat& format) {
  if (format.decimal && format.decimal != '.' && format.decimal != ',') {
    throw InputError("the decimal mark must be a point or a comma");
  }
  if (const char c = format.delimiter.value_or(','); is_digit(c) || is_line_end(c) || c == '"' ||
                                                     c == '.' ||
                                                     static_cast<unsigned char>(c) > 127) {
    throw InputError("the delimiter must be ASCII, and no digit, point, quote or line end");
  }
  if (format.skip_lines < 0) throw InputError("the number of lines to skip cannot be negative");
}

}  // namespace

int Sheet::find(const std::string& wanted) const {
  const std::string_view name = trim(wanted);
  const std::wstring folded_name = folded(name);
  std::vector<int> exact;
  std::vector<int> alike;
  for (int j = 0; j < std::ssize(columns); ++j) {
    if (columns[j].name == name) exact.push_back(j);
    if (folded(columns[j].name) == folded_name) alike.push_back(j);
  }
  const std::vector<int>& matches = exact.empty() ? alike : exact;
  if (matches.size() == 1) return matches[0];
  if (matches.size() > 1 && !name.empty()) {
    origin.fail(fmt::format("columns {} and {} are both called {}; choose one by its position",
                            matches[0], matches[1], in_quotes(name)));
  }
  int position = -1;
  const char* last = name.data() + name.size();
  if (std::from_chars(name.data(), last, position).ptr == last && position >= 0 &&
      position < std::ssize(columns)) {
    return position;
  }
  origin.fail(fmt::format("there is no column {}; {}", in_quotes(name), list_of_choices(columns)));
}

std::optional<int> Sheet::find_any(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    for (int j = 0; j < std::ssize(columns); ++j) {
      if (is_one_of(columns[j].name, {name})) return j;
    }
  }
  return std::nullopt;
}

std::string Sheet::title(int column) const {
  return columns[column].name.empty() ? std::to_string(column) : columns[column].name;
}

std::string Sheet::mention(int column) const {
  return "column " + (columns[column].name.empty() ? title(column) : in_quotes(title(column)));
}

Numbers Sheet::numbers_with_gaps(std::span<const int> chosen) {
  Numbers result = numbers(chosen);
  for (std::size_t at = 0; gaps.is_given() && at < result.values.size(); ++at) {
    if (!gaps.has(result.values[at])) continue;
    result.values[at] = std::numeric_limits<double>::quiet_NaN();
    result.missing[at] = true;
    --result.tallies[at % chosen.size()].numbers;
  }
  return result;
}

std::string Sheet::flaw_of_number(double number) const {
  return fmt::format("{} {}", number,
                     gaps.has(number) ? "marks a missing value" : "is not a finite number");
}

void Sheet::count_non_number(std::string_view text, Tally& tally) const {
  if (is_gap(text)) return;
  if (!resembles_number(text)) {
    ++tally.words;
  } else if (is_number(text)) {
    ++tally.numbers;
  } else {
    ++tally.words;
    ++tally.lookalikes;
  }
}

SheetFile load_sheet_file(const std::filesystem::path& path, const std::string& option_prefix) {
  return {read_whole_file(path, most_table_bytes),
          {path == "-" ? "standard input" : path.string(), option_prefix}};
}

std::unique_ptr<Sheet> open_sheet(SheetFile file, const FileFormat& format, const NamedGaps& gaps) {
  validate(format);
  if (is_npy(file.bytes)) return open_npy_sheet(std::move(file), /*is_image=*/false);
  file.bytes = decode_text(std::move(file.bytes), format.encoding, file.origin);
  const Cursor start = after_lines(file.bytes, format.skip_lines);
  if (const auto banner = find_market_banner(start, file.origin)) {
    return open_market_sheet(*banner, std::move(file.origin));
  }
  return open_text_sheet(std::move(file), format, gaps);
}

std::unique_ptr<Sheet> open_image(SheetFile file) {
  if (is_npy(file.bytes)) return open_npy_sheet(std::move(file), /*is_image=*/true);
  file.origin.fail(
      Message("{} needs an image, as a .npy array of H x W or H x W x C, and this is no .npy file; "
              "for a table of regions, give their neighbours by {}",
              Option{"graph", "grid"}, Option{"edges"}));
}

void require_room(Index rows, Index columns, const Origin& origin) {
  if (rows > most_table_cells / std::max<Index>(columns, 1)) {
    origin.fail(fmt::format("it passes the limit of {} cells", most_table_cells));
  }
  // The numbers are held twice while the features are picked out.
  require_memory(2.0 * sizeof(double) * static_cast<double>(rows * columns),
                 "reading " + origin.name, "use fewer rows or columns");
}

}  // namespace sonclust::detail
