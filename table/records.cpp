#include "table/records.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

bool is_escape(std::string_view text, std::size_t i, char quote, const Dialect& dialect) {
  if (i + 1 >= text.size()) return false;
  return dialect.arff ? text[i] == '\\' : text[i] == quote && text[i + 1] == quote;
}

Index count_line_ends(std::string_view text) {
  Index count = 0;
  while (take_line(text).end() != text.begin()) ++count;
  return count;
}

}  // namespace

Index Record::filled_width() const {
  Index width = std::ssize(cells);
  while (width > 0 && cells[width - 1].text.empty()) --width;
  return width;
}

RecordReader::RecordReader(Cursor start, Dialect dialect, const Origin& origin)
    : at_(start), dialect_(dialect), origin_(origin) {
  for (const char c : {'\n', '\r', dialect.delimiter})
    cell_ends_[static_cast<unsigned char>(c)] = true;
  if (dialect.delimiter == ' ') cell_ends_['\t'] = true;
}

bool RecordReader::read(Record& record) {
  while (!at_.rest.empty()) {
    record.cells.clear();
    if (!at_comment()) split(record);
    take_line(at_.rest);
    ++at_.line;
    // A lone pair of quotes is how a table of one column writes an empty cell.
    const bool blank =
        record.cells.size() == 1 && record.cells[0].text.empty() && record.cells[0].quote == '\0';
    if (!record.cells.empty() && !blank) return true;
  }
  return false;
}

bool RecordReader::at_comment() const {
  std::string_view line = at_.rest;
  while (!line.empty() && line.front() == ' ') line.remove_prefix(1);
  const std::size_t mark = comment_mark(line);
  if (mark == 0) return false;
  line = take_line(line);
  RecordReader as_data({line, at_.line}, dialect_, origin_);
  if (is_spreadsheet_error(as_data.take_plain())) return false;
  if (dialect_.named_row_width == 0 || line.size() == mark || is_space(line[mark])) return true;
  if (std::count(line.begin(), line.end(), '"') % 2 != 0) return true;
  Record record;
  as_data.at_.rest = line;
  as_data.split(record);
  return !fit_to_width(record, dialect_.named_row_width, dialect_) ||
         std::none_of(record.cells.begin(), record.cells.end(),
                      [](const Cell& cell) { return is_number(cell.text); });
}

/// Stops at the end of the record's last line.
void RecordReader::split(Record& record) {
  const char* start = at_.rest.data();
  const auto at_line_end = [&] { return at_.rest.empty() || is_line_end(at_.rest.front()); };
  record.line = at_.line;
  while (true) {
    skip_padding();
    if (dialect_.delimiter == ' ' && at_line_end()) break;
    Cell& cell = record.cells.emplace_back();
    if (!at_quote() || !take_quoted(cell)) cell.text = take_plain();
    if (std::ssize(record.cells) > most_table_columns) {
      origin_.fail(
          fmt::format("line {} passes the limit of {} columns", record.line, most_table_columns));
    }
    if (at_line_end()) break;
    at_.rest.remove_prefix(1);
  }
  record.text = {start, at_.rest.data()};
}

void RecordReader::skip_padding() {
  const auto is_padding = [&](char c) {
    return c == ' ' || (c == '\t' && dialect_.delimiter != c);
  };
  while (!at_.rest.empty() && is_padding(at_.rest.front())) at_.rest.remove_prefix(1);
}

std::string_view RecordReader::take_plain() {
  const std::string_view text(at_.rest.begin(), std::find_if(at_.rest.begin(), at_.rest.end(),
                                                             [&](char c) { return ends_cell(c); }));
  at_.rest.remove_prefix(text.size());
  return trim(text);
}

bool RecordReader::at_quote() const {
  return at_.rest.starts_with('"') || (dialect_.arff && at_.rest.starts_with('\''));
}

/// False if the cell only starts with a quoted word.
bool RecordReader::take_quoted(Cell& cell) {
  const std::string_view text = at_.rest;
  const char quote = text.front();
  std::size_t close = 1;
  while (close < text.size()) {
    const bool escape = is_escape(text, close, quote, dialect_);
    if (!escape && text[close] == quote) break;
    close += escape ? 2 : 1;
  }
  const std::string_view inside = text.substr(1, close - 1);
  const Index line_ends = count_line_ends(inside);
  if (close < text.size()) {
    at_.rest.remove_prefix(close + 1);
    if (dialect_.delimiter != ' ') skip_padding();
    if (at_.rest.empty() || ends_cell(at_.rest.front())) {
      cell = {trim(inside), quote};
      at_.line += line_ends;
      return true;
    }
    at_.rest = text;
    if (line_ends == 0) return false;
  }
  origin_.fail(fmt::format("line {} opens a quote that is not closed", at_.line));
}

std::size_t comment_mark(std::string_view line) {
  for (const std::string_view mark : {"#", "%", "//", "```"}) {
    if (line.starts_with(mark)) return mark.size();
  }
  return 0;
}

bool fit_to_width(Record& record, Index width, const Dialect& dialect) {
  auto& cells = record.cells;
  if (std::ssize(cells) <= width) return std::ssize(cells) == width;
  const auto is_empty = [](const Cell& cell) { return cell.text.empty(); };
  // People repeat tabs to line columns up.
  if (dialect.delimiter == '\t' && record.filled_width() > width &&
      std::ssize(cells) - std::count_if(cells.begin(), cells.end(), is_empty) == width) {
    std::erase_if(cells, is_empty);
  }
  if (record.filled_width() > width) return false;
  cells.resize(width);
  return true;
}

std::string unescaped(const Cell& cell, const Dialect& dialect) {
  std::string text;
  for (std::size_t i = 0; i < cell.text.size(); ++i) {
    if (cell.quote != '\0' && is_escape(cell.text, i, cell.quote, dialect)) ++i;
    text += cell.text[i];
  }
  return text;
}

}  // namespace sonclust::detail
