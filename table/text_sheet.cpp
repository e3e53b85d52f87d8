#include "table/text_sheet.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "table/arff.hpp"
#include "table/categories.hpp"
#include "table/decimal_mark.hpp"
#include "table/layout.hpp"
#include "table/named_formats.hpp"
#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

constexpr Index bookmark_spacing = 1024;

bool is_summary_word(const Cell& cell) {
  return is_one_of(cell.text,
                   {"total", "totals", "total:", "grand total", "sum", "summe", "gesamt"});
}

/// Keeps only the text, and reads it again for each question, so that memory goes to numbers alone.
class TextSheet : public Sheet {
 public:
  TextSheet(SheetFile file, const FileFormat& format, const NamedGaps& named)
      : text_(std::move(file.bytes)), decimal_(format.decimal), header_guessed_(!format.header) {
    origin = std::move(file.origin);
    gaps = named;
    Layout layout = read_layout(after_lines(text_, format.skip_lines), format);
    dialect_ = layout.dialect;
    columns = std::move(layout.columns);
    body_ = layout.body;
  }

  Numbers numbers(std::span<const int> chosen) override {
    Numbers result{0, {}, std::vector<Tally>(chosen.size())};
    result.values.reserve(most_rows() * chosen.size());
    const char decimal = decimal_ ? *decimal_ : find_decimal_mark(chosen);
    decimal_ = decimal;
    bookmarks_.clear();
    const Doubts doubts = for_each_row(body_, [&](const Record& row, bool fits) {
      if (result.rows++ % bookmark_spacing == 0) bookmarks_.push_back(cursor_at(row, text_));
      for (std::size_t k = 0; k < chosen.size(); ++k) {
        double value = std::numeric_limits<double>::quiet_NaN();
        if (fits) value = read_cell(row, chosen[k], decimal, result.tallies[k]);
        result.values.push_back(value);
        result.missing.push_back(fits && std::isnan(value) && is_gap(row.cells[chosen[k]].text));
      }
      if (!row.weight.empty()) {
        result.row_weights.resize(result.rows, 1);
        result.row_weights.back() = weight_of(row);
      }
      result.lines.push_back(static_cast<int>(row.line));
      last_row_ = {row.text, row.line};
      return true;
    });
    if (!result.row_weights.empty()) result.row_weights.resize(result.rows, 1);
    warn_of(doubts);
    return result;
  }

  std::vector<std::string> texts(int column) override {
    std::vector<std::string> result;
    result.reserve(most_rows());
    warn_of(for_each_row(body_, [&](const Record& row, bool fits) {
      result.push_back(fits ? unescaped(row.cells[column], dialect_) : "");
      return true;
    }));
    return result;
  }

  std::string text_at(Index row, int column) override {
    const Record record = record_of(row);
    return record.cells.size() == columns.size() ? unescaped(record.cells[column], dialect_) : "";
  }

  CategoryCells categories(int column) override {
    CategoryReader reader(column, columns[column], dialect_, gaps.is_given());
    warn_of(for_each_row(body_, [&](const Record& row, bool fits) {
      reader.add(fits ? &row : nullptr);
      return true;
    }));
    return reader.finish();
  }

  /// A short row is filled with empty cells, and a long one has its surplus in the last cell.
  void spell_rows(const Original::Visitor& visit) override {
    std::vector<Original::Cell> cells;
    for_each_row(body_, [&](const Record& row, bool) {
      cells.assign(columns.size(), {});
      for (std::size_t j = 0; j < row.cells.size(); ++j) {
        const std::string text = unescaped(untrimmed(row.cells[j], row, dialect_), dialect_);
        if (j < cells.size()) {
          cells[j] = {text, row.cells[j].quote != '\0'};
        } else {
          cells.back().text += dialect_.delimiter + text;
        }
      }
      visit(cells);
      return true;
    });
  }

  std::string place(Index row) override {
    return fmt::format("line {} (row {})", record_of(row).line, row);
  }

  Message flaw(Index row, int column) override {
    const Record record = record_of(row);
    const bool may_be_heading = row == 0 && header_guessed_ && !dialect_.arff;
    const auto skip = [&](Index lines) {
      return origin.option("skip-lines", std::to_string(lines));
    };
    if (record.cells.size() != columns.size()) {
      return Message(
          "{} has {}, but the table has {}: {}{}", place(row),
          counted(std::ssize(record.cells), "cell"), counted(std::ssize(columns), "column"),
          in_quotes(record.text),
          may_be_heading ? Message("; if it is a title, give {}", skip(record.line)) : "");
    }
    const std::string_view text = record.cells[column].text;
    Message message = Sheet::place(row, column) + ": " + cell_flaw(text);
    // A header may have an empty corner, and names such as "15min".
    const bool has_names = !columns.back().name.empty();
    const bool is_corner = column == 0 && text.empty();
    if (may_be_heading && !has_names && (is_corner || !is_gap(text)) && !is_number(text)) {
      return message + Message("; if the line is a header, give {}", origin.option("header"));
    }
    if (may_be_heading && !resembles_number(text) && !is_gap(text)) {
      return message + Message("; if the header is on this line, give {}", skip(record.line - 1));
    }
    return message;
  }

  bool is_delimited() const override { return true; }

  bool ends_with_summary() const override {
    Record row;
    return !dialect_.arff && RecordReader(last_row_, dialect_, origin).read(row) &&
           std::any_of(row.cells.begin(), row.cells.end(), is_summary_word);
  }

 private:
  Layout read_layout(Cursor start, const FileFormat& format) {
    if (is_arff(start)) return read_arff_layout(start, origin);
    // Whoever names the delimiter or denies the header has said that this is a plain table.
    if (!format.delimiter) refuse_known_text(start, origin);
    if (format.header.value_or(true)) {
      if (auto layout = find_declared_layout(start, format.delimiter, origin)) {
        header_guessed_ = false;
        return std::move(*layout);
      }
    }
    return find_layout(start, format, gaps, origin);
  }

  /// Calls visit(row, whether it has a cell for each column) until that returns false.
  template <class Visit>
  Doubts for_each_row(Cursor start, Visit visit) const {
    RecordReader reader(start, dialect_, origin);
    Record row;
    while (dialect_.arff ? read_arff_row(start, columns, origin, row) : reader.read(row)) {
      if (!visit(row, fit_to_width(row, std::ssize(columns), dialect_))) break;
    }
    return reader.doubts();
  }

  void warn_of(const Doubts& doubts) {
    if (std::exchange(warned_of_doubts_, true)) return;
    const auto warn = [&](const Doubts::Lines& lines, std::string_view what) {
      if (lines.count == 0) return;
      origin.warn("doubtful_line",
                  fmt::format("line {} {}{}{}", lines.first.line, what,
                              lines.first.rest.empty() ? "" : ": " + in_quotes(lines.first.rest),
                              lines.count == 1 ? ""
                                               : fmt::format(" (and {})", counted(lines.count - 1,
                                                                                  "more line"))));
    };
    warn(doubts.skipped, "was skipped as a comment, but looks like a row");
    warn(doubts.kept, "was read as a row, but starts like a comment");
    warn(doubts.empty, columns.size() == 1 ? "is empty, and is not counted as a row"
                                           : "has only delimiters, and is not counted as a row");
  }

  double weight_of(const Record& row) const {
    const double weight = parse_number(trim(row.weight.substr(1, row.weight.size() - 2)), '.');
    if (weight > 0 && std::isfinite(weight)) return weight;
    origin.fail(fmt::format("line {}: a weight must be a positive number, not {}", row.line,
                            in_quotes(row.weight)));
  }

  Record record_of(Index row) const {
    const Cursor start = bookmarks_.empty() ? body_ : bookmarks_[row / bookmark_spacing];
    if (!bookmarks_.empty()) row %= bookmark_spacing;
    Record found;
    for_each_row(start, [&](const Record& record, bool) {
      if (row == 0) found = record;
      return row-- > 0;
    });
    return found;
  }

  /// About the number of rows, and seldom fewer. Fails if the table is too large.
  Index most_rows() const {
    const std::string_view text = body_.rest;
    const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
    Index rows = std::count(text.begin(), text.end(), line_end) + 1;
    // Only a text of very short lines, such as sparse rows, can ask for much more than its size.
    if (const Index width = std::ssize(columns); 2 * rows * width > std::ssize(text) + 2 * width) {
      rows = 0;
      for_each_row(body_, [&](const Record&, bool) { return ++rows * width <= most_table_cells; });
    }
    require_room(rows, std::ssize(columns), origin);
    return rows;
  }

  char find_decimal_mark(std::span<const int> chosen) const {
    const bool commas_only_delimit =
        dialect_.delimiter == ',' && body_.rest.find('"') == std::string_view::npos;
    if (commas_only_delimit || dialect_.arff) return '.';
    DecimalMarkVote vote(chosen, dialect_.delimiter);
    for_each_row(body_, [&](const Record& row, bool fits) {
      if (fits) vote.add(row);
      return !vote.settled();
    });
    return vote.result(origin);
  }

  double read_cell(const Record& row, int column, char decimal, Tally& tally) {
    const std::string_view text = row.cells[column].text;
    const double value = parse_number(text, decimal);
    if (std::isnan(value)) {
      count_non_number(text, tally);
      return value;
    }
    ++tally.numbers;
    if (std::abs(value) >= 1000 && !warned_of_groups_ &&
        text.find_first_of(decimal == '.' ? ", " : ". ") != std::string_view::npos) {
      warned_of_groups_ = true;
      origin
          .warn("grouped_digits",
                fmt::format("line {}, {}: {} was read as {}, with its digits in groups", row.line,
                            mention(column), in_quotes(text), value))
          .column = title(column);
    }
    return value;
  }

  Message cell_flaw(std::string_view text) const {
    if (text.empty()) return "the cell is empty";
    if (is_gap(text) || gaps.has(parse_number(text, decimal_.value_or('.')))) {
      return in_quotes(text) + " marks a missing value";
    }
    if (!is_number(text)) return in_quotes(text) + " is not a number";
    if (std::isinf(parse_number(text, decimal_.value_or('.')))) {
      return in_quotes(text) + " is not a finite number";
    }
    return Message("{} is not a number where the decimal mark is a {} (see {})", in_quotes(text),
                   decimal_ == ',' ? "comma" : "point", origin.option("decimal"));
  }

  std::string text_;
  Dialect dialect_;
  Cursor body_;
  Cursor last_row_;
  std::vector<Cursor> bookmarks_;  ///< Left by numbers(), so that a message finds its line quickly.
  std::optional<char> decimal_;
  bool header_guessed_;
  bool warned_of_groups_ = false;
  bool warned_of_doubts_ = false;
};

}  // namespace

std::unique_ptr<Sheet> open_text_sheet(SheetFile file, const FileFormat& format,
                                       const NamedGaps& gaps) {
  return std::make_unique<TextSheet>(std::move(file), format, gaps);
}

}  // namespace sonclust::detail
