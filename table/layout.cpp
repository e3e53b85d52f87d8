#include "table/layout.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "table/delimiter.hpp"
#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

/// Excel's first line "sep=;", which may be in quotes or padded with the delimiter.
std::optional<char> take_delimiter_line(Cursor& at) {
  Cursor after{at.rest, at.line + 1};
  std::string_view line = take_line(after.rest);
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || !is_one_of(line.substr(0, 4), {"sep="})) return std::nullopt;
  if (std::ranges::any_of(line, is_digit)) return std::nullopt;  // It is a row.
  at = after;
  return line.substr(4).starts_with("\\t") ? '\t' : line[4];
}

bool is_unit(std::string_view text) {
  const std::size_t slash = text.find('/');
  const bool is_ratio = slash < text.size() - 1 && !is_digit(text[slash + 1]) && !is_missing(text);
  return text.starts_with('(') || text.starts_with('[') || text.starts_with("°") ||
         text.starts_with("µ") || is_ratio ||
         is_one_of(text,
                   {"m",  "cm", "mm", "km",  "nm", "um",  "in",  "ft",  "g",   "kg",   "mg",
                    "lb", "s",  "ms", "min", "h",  "l",   "ml",  "k",   "pa",  "kpa",  "hz",
                    "v",  "mv", "%",  "$",   "€",  "usd", "eur", "deg", "ppm", "unit", "units"});
}

/// Whether this is what people write above a column of row names.
bool is_heading_of_names(std::string_view text) {
  return is_one_of(text,
                   {"",       "id",      "id_ref",  "uniqid", "uid",     "name",    "names",
                    "gene",   "genes",   "gene_id", "geneid", "orf",     "yorf",    "probe",
                    "symbol", "protein", "sample",  "otu",    "subject", "patient", "country"});
}

Index distinct_names(const Record& record) {
  std::set<std::string_view> names;
  for (const Cell& cell : record.cells) names.insert(cell.text);
  names.erase("");
  return std::ssize(names);
}

/// Tells the header and the first row from what else stands at the top of a table. A line that may
/// be a damaged row counts as a row, so that it is reported and not skipped.
class LayoutFinder {
 public:
  LayoutFinder(Cursor start, Opening opening, Origin& origin)
      : start_(start),
        dialect_(opening.dialect),
        records_(std::move(opening.records)),
        width_(opening.width),
        origin_(origin) {
    find_numeric_columns();
  }

  Layout find(std::optional<bool> has_header) {
    if (has_header.value_or(false) || (!has_header && numeric_.empty())) {
      header_ = 0;
      first_row_ = records_.size() > 1 && is_units_row(records_[1]) ? 2 : 1;
    } else if (!has_header) {
      find_first_row();
      find_header();
    }
    Layout layout{dialect_, name_columns(has_header.value_or(true)), start_};
    warn_of_skipped_lines();
    if (!has_header && !header_) warn_of_numbered_header();
    if (first_row_ > 0) layout.body = after(records_[first_row_ - 1]);
    layout.dialect.width = std::ssize(layout.columns);
    layout.dialect.starts_with_text = !is_numeric(0);
    layout.dialect.has_numbers = !numeric_.empty() || records_.size() == 1;
    return layout;
  }

 private:
  bool fits(const Record& record) const { return std::ssize(record.cells) == width_; }
  bool is_numeric(Index column) const {
    return std::binary_search(numeric_.begin(), numeric_.end(), column);
  }

  /// How many of the record's cells in the columns of numbers pass the test.
  template <class Test>
  Index count_numeric(const Record& record, Test test) const {
    return std::count_if(numeric_.begin(), numeric_.end(), [&](Index j) {
      return j < std::ssize(record.cells) && test(record.cells[j].text);
    });
  }

  template <class Test>
  bool all_numeric(const Record& record, Test test) const {
    return fits(record) && count_numeric(record, test) == std::ssize(numeric_);
  }

  Cursor after(const Record& record) const {
    RecordReader reader(cursor_at(record, start_.rest), dialect_, origin_);
    Record again;
    reader.read(again);
    return reader.cursor();
  }

  void find_numeric_columns() {
    std::vector<Index> lead_of_numbers(width_);
    std::vector<bool> any_number(width_);
    for (const Record& record : records_) {
      if (!fits(record) || !has_number(record)) continue;
      for (Index j = 0; j < width_; ++j) {
        const bool number = is_number(record.cells[j].text);
        if (number) any_number[j] = true;
        if (number || !is_missing(record.cells[j].text)) lead_of_numbers[j] += number ? 1 : -1;
      }
    }
    for (Index j = 0; j < width_; ++j) {
      if (any_number[j] && lead_of_numbers[j] >= 0) numeric_.push_back(j);
    }
  }

  /// The line ",0,1,2" with which pandas heads an array, or names such as ",2019,2020".
  bool is_numbered_header(const Record& record) const {
    return fits(record) && width_ > 2 && record.cells[0].text.empty() && counts_by_ones(record, 1);
  }

  /// Either 0, 1, 2 and so on, or rising years, of which some may be left out.
  bool counts_up(const Record& record, Index from) const {
    const bool years = record.cells[from].text != "0";
    double last = years ? 1899 : -1;
    for (Index j = from; j < width_; ++j) {
      const double value = parse_number(record.cells[j].text, '.');
      const bool follows = years ? value > last && value <= 2100 : value == last + 1;
      if (!follows || record.cells[j].text != fmt::format("{:.0f}", value)) return false;
      last = value;
    }
    return true;
  }

  /// Years with gaps between them may be a row, and are left to a warning.
  bool counts_by_ones(const Record& record, Index from) const {
    const auto value = [&](Index j) { return parse_number(record.cells[j].text, '.'); };
    return counts_up(record, from) &&
           value(width_ - 1) - value(from) == static_cast<double>(width_ - 1 - from);
  }

  bool may_be_row(Index index) const {
    const Record& record = records_[index];
    if (!fits(record)) {
      return has_number(record) && (!is_numeric(0) || resembles_number(record.cells[0].text));
    }
    // Beside other words, "inf" is the name of a column.
    const auto has_digits = [](auto text) {
      return is_number(text) && std::ranges::any_of(text, is_digit);
    };
    if (count_numeric(record, has_digits) > 0) return true;
    // A title that a spreadsheet padded with delimiters also has empty cells.
    if (all_numeric(record, [](auto text) { return text.empty(); })) {
      return index > 0 && fits(records_[index - 1]) && records_[index - 1].filled_width() > 1;
    }
    return all_numeric(record,
                       [](auto text) {
                         return is_missing(text) || is_number(text) || resembles_number(text);
                       }) &&
           !(index > 0 && is_units_row(record));
  }

  bool is_units_row(const Record& record) const {
    if (!fits(record) || has_number(record)) return false;
    const auto is_dash = [](const Cell& cell) { return cell.text == "-" || cell.text.empty(); };
    return count_numeric(record, is_unit) > 0 ||
           (width_ > 1 && std::all_of(record.cells.begin(), record.cells.end(), is_dash));
  }

  void find_first_row() {
    if (is_numbered_header(records_[0])) {
      first_row_ = 1;
      return;
    }
    auto sound = std::find_if(records_.begin(), records_.end(), [&](const Record& record) {
      return count_numeric(record, is_number) > 0 &&
             all_numeric(record, [](auto text) { return is_number(text) || is_missing(text); });
    });
    if (sound == records_.end()) sound = std::find_if(records_.begin(), records_.end(), has_number);
    first_row_ = sound - records_.begin();
    while (first_row_ > 0 && may_be_row(first_row_ - 1)) --first_row_;
    if (starts_with_header() && count_numeric(records_[first_row_], is_word) > 0) ++first_row_;
  }

  static bool is_word(std::string_view text) { return !is_number(text) && !is_missing(text); }

  /// Whether the first row has no header above it, and starts as a header with numbers in it does:
  /// "gene,0,15min".
  bool starts_with_header() const {
    if (first_row_ + 1 >= std::ssize(records_) || !fits(records_[first_row_])) return false;
    if (first_row_ > 0 && may_be_header(records_[first_row_ - 1])) return false;
    const std::string_view corner = records_[first_row_].cells[0].text;
    const auto repeats_it = [&](const Record& record) { return record.cells[0].text == corner; };
    return is_heading_of_names(corner) && !(corner.empty() && is_numeric(0)) &&
           std::ranges::count_if(records_, repeats_it) == 1;
  }

  /// R's write.table gives the column of row names no place in the header.
  bool lacks_row_name_heading(const Record& header) const {
    if (std::ssize(header.cells) != width_ - 1 || first_row_ >= std::ssize(records_)) return false;
    const Cell& name = records_[first_row_].cells[0];
    return !is_numeric(0) || (name.quote != '\0' && header.cells[0].quote != '\0' &&
                              std::all_of(name.text.begin(), name.text.end(), is_digit));
  }

  bool may_be_header(const Record& record) const {
    const bool padded_title = width_ > 1 && record.filled_width() == 1 && numeric_.back() > 0;
    return (fits(record) && !padded_title) || lacks_row_name_heading(record);
  }

  void find_header() {
    if (first_row_ == 0) return;
    const Record& last = records_[first_row_ - 1];
    if (first_row_ > 1 && may_be_header(records_[first_row_ - 2])) {
      const Record& upper = records_[first_row_ - 2];
      const bool adjacent = upper.line + 1 == last.line && !upper.cells[0].text.ends_with(':');
      if (adjacent && fits(last) && distinct_names(upper) >= distinct_names(last)) {
        header_ = first_row_ - 2;
        // With one column of numbers, a word below the header is as likely a typo as a unit.
        if (numeric_.size() == 1 && !is_units_row(last)) --first_row_;
        return;
      }
    }
    if (may_be_header(last)) {
      header_ = first_row_ - 1;
    } else {
      refuse_doubtful_title(last);
    }
  }

  /// A line just above the rows that is no header for them may show that they were cut wrongly.
  void refuse_doubtful_title(const Record& title) {
    const Record& row = records_[first_row_];
    if (title.line + 1 != row.line || dialect_.delimiter == ' ') return;
    if (title.filled_width() > 1) {
      origin_.fail(Message("line {} has {} but line {} has {}; if it is a title, give {}",
                           title.line, counted(title.filled_width(), "name"), row.line,
                           counted(std::ssize(row.cells), "cell"),
                           origin_.option("skip-lines", std::to_string(title.line))));
    }
    if (dialect_.delimiter == ',' && title.cells.size() == 1 &&
        std::all_of(records_.begin() + first_row_, records_.end(), [](const Record& record) {
          return !std::isnan(parse_number(trim(record.text), ','));
        })) {
      origin_.fail(Message(
          "{} on line {} may be two numbers, or one with a decimal comma; give {} for two, or "
          "{} ';' for one",
          in_quotes(row.text), row.line, origin_.option("skip-lines", std::to_string(title.line)),
          origin_.option("delimiter")));
    }
  }

  /// The comment just above the rows, if it has a word for each column, as numpy.savetxt writes it.
  std::optional<Record> commented_header() const {
    if (first_row_ > 0) return std::nullopt;
    std::string_view above(start_.rest.data(), records_[0].text.data());
    std::string_view line;
    while (!above.empty()) line = trim(take_line(above));
    if (!line.starts_with('#') || std::count(line.begin(), line.end(), '"') % 2 != 0)
      return std::nullopt;
    Record record;
    if (!RecordReader({line.substr(1)}, dialect_, origin_).read(record) || !fits(record) ||
        has_number(record)) {
      return std::nullopt;
    }
    if (record.cells[0].text.empty()) record.cells[0].text = "#";
    return record;
  }

  std::vector<SheetColumn> name_columns(bool names_wanted) const {
    std::optional<Record> header;
    if (names_wanted) header = header_ ? records_[*header_] : commented_header();
    std::vector<SheetColumn> columns;
    if (header) {
      if (lacks_row_name_heading(*header)) columns.emplace_back();
      for (const Cell& cell : header->cells) columns.push_back({unescaped(cell, dialect_)});
      if (columns.size() > 1 && is_one_of(columns[0].name, {"", "unnamed: 0"})) {
        columns[0].kind = SheetColumn::Kind::row_names;
      }
    }
    if (!header) columns.resize(width_);
    return columns;
  }

  void warn_of_skipped_lines() {
    if (const Index titles = header_.value_or(first_row_); titles > 0) {
      origin_.warn("skipped_lines", fmt::format("skipped {} above the table, from line {}: {}",
                                                counted(titles, "line"), records_[0].line,
                                                in_quotes(records_[0].text)));
    }
    if (header_ && *header_ + 1 < first_row_) {
      const Record& units = records_[*header_ + 1];
      origin_.warn("skipped_lines", fmt::format("skipped line {} as a row of units: {}", units.line,
                                                in_quotes(units.text)));
    }
  }

  void warn_of_numbered_header() {
    const Record& first = records_[first_row_];
    if (numeric_.size() < 2 || !fits(first)) return;
    const bool years = first.cells[numeric_[0]].text != "0";
    const auto has_fraction = [](const Record& record) {
      return record.text.find('.') != std::string_view::npos;
    };
    const bool are_rows_fractions =
        records_.size() > 2 &&
        std::all_of(records_.begin() + first_row_ + 1, records_.end(), has_fraction);
    if (starts_with_header() || (counts_up(first, numeric_[0]) && (years || are_rows_fractions))) {
      origin_.warn(
          "doubtful_header",
          Message("line {} was read as a row, but may be a header: {}; {} or {} settles it",
                  first.line, in_quotes(first.text), origin_.option("header"),
                  origin_.option("no-header")));
    }
  }

  Cursor start_;
  Dialect dialect_;
  std::vector<Record> records_;
  Index width_;
  Origin& origin_;
  std::vector<Index> numeric_;  ///< The columns that hold mostly numbers.
  std::optional<Index> header_;
  Index first_row_ = 0;
};

}  // namespace

Layout find_layout(Cursor start, const FileFormat& format, const NamedGaps& gaps, Origin& origin) {
  std::optional<char> delimiter = take_delimiter_line(start);
  if (format.delimiter) delimiter = format.delimiter;
  Opening opening = delimiter ? read_opening(start, *delimiter, origin)
                              : guess_opening(start, format.decimal, origin);
  if (opening.records.empty()) origin.fail("it is empty, or has only blank lines and comments");
  for (Record& record : std::span(opening.records).subspan(1)) {
    for (Cell& cell : record.cells) {
      if (!cell.text.empty() && !is_number(cell.text) && gaps.has(cell.text)) cell.text = "NA";
    }
  }
  return LayoutFinder(start, std::move(opening), origin).find(format.header);
}

}  // namespace sonclust::detail
