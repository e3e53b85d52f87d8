#include "table/records.hpp"

#include <algorithm>

#include <fmt/format.h>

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

Cursor after_lines(std::string_view text, Index lines) {
  Cursor at{text};
  for (; at.line <= lines && !at.rest.empty(); ++at.line) take_line(at.rest);
  return at;
}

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
  Doubts::Lines blanks;  // They end most files, and are in doubt only above a row.
  while (!at_.rest.empty()) {
    record.cells.clear();
    if (!at_comment()) split(record);
    take_line(at_.rest);
    ++at_.line;
    const Index cells = std::ssize(record.cells);
    if (cells == 0) continue;
    // A lone pair of quotes is how a table of one column writes an empty cell.
    const bool blank = cells == 1 && record.cells[0].text.empty() && record.cells[0].quote == '\0';
    const bool bare = cells > 1 && dialect_.width > 0 && record.filled_width() == 0;
    if (bare) doubts_.empty.add({record.text, record.line});
    if (blank && dialect_.width == 1) blanks.add({record.text, record.line});
    if (blank || bare) continue;
    if (doubts_.empty.count == 0) doubts_.empty.first = blanks.first;
    doubts_.empty.count += blanks.count;
    return true;
  }
  return false;
}

/// A line that starts like a comment is a row all the same, if it has the cells of one.
bool RecordReader::at_comment() {
  std::string_view line = at_.rest;
  while (!line.empty() && line.front() == ' ') line.remove_prefix(1);
  const std::size_t mark = comment_mark(line);
  if (mark == 0) return false;
  line = take_line(line);
  if (is_spreadsheet_error(RecordReader({line}, dialect_, origin_).take_plain())) return false;
  if (dialect_.width == 0 || line.size() == mark || line.starts_with("```")) return true;

  const auto cells_of = [&](std::string_view text) {
    Record record;
    try {
      RecordReader({text}, dialect_, origin_).split(record);
    } catch (const InputError&) {
      return std::vector<Cell>();  // Prose need not close its quotes.
    }
    return fit_to_width(record, dialect_.width, dialect_) ? record.cells : std::vector<Cell>();
  };
  const auto has_value = [](const std::vector<Cell>& cells) {
    return std::ranges::any_of(cells, [](const Cell& cell) {
      return is_number(cell.text) || (!cell.text.empty() && is_missing(cell.text));
    });
  };
  const std::vector<Cell> cells = cells_of(line);
  const bool is_spaced =
      is_space(line[mark]) && !(line[mark] == '\t' && dialect_.delimiter == '\t');
  const bool may_be_row =
      has_value(cells) || (!cells.empty() && !dialect_.has_numbers && !is_spaced);
  // Where spaces delimit, any comment of the right length has the cells of a row.
  const bool is_row =
      dialect_.starts_with_text && may_be_row && !(is_spaced && dialect_.delimiter == ' ');
  if (is_row && is_spaced) doubts_.kept.add({line, at_.line});
  const bool has_name = dialect_.starts_with_text && !cells.empty() && !is_spaced;
  if (!is_row && (may_be_row || has_name || has_value(cells_of(line.substr(mark))))) {
    doubts_.skipped.add({line, at_.line});
  }
  return !is_row;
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
    if (!at_.rest.starts_with('"') || !take_quoted(cell)) cell.text = take_plain();
    origin_.limit_cells(std::ssize(record.cells), record.line);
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
    const bool escape = cell.quote != '\0' && is_escape(cell.text, i, cell.quote, dialect);
    const char c = cell.text[escape ? ++i : i];
    const std::size_t control = escape ? std::string_view("nrt").find(c) : std::string_view::npos;
    text += control == std::string_view::npos ? c : "\n\r\t"[control];
  }
  return text;
}

Cell untrimmed(const Cell& cell, const Record& record, const Dialect& dialect) {
  if (dialect.arff || (cell.quote == '\0' && dialect.delimiter == ' ')) return cell;
  const char bound = cell.quote != '\0' ? cell.quote : dialect.delimiter;
  const std::string_view text = record.text;
  std::size_t first = cell.text.data() - text.data();
  const std::size_t end = std::min(text.find(bound, first + cell.text.size()), text.size());
  while (first > 0 && text[first - 1] != bound) --first;
  return {text.substr(first, end - first), cell.quote};
}

}  // namespace sonclust::detail
