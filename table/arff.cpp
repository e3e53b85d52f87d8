#include "table/arff.hpp"

#include <charconv>

#include <fmt/format.h>

#include "table/text.hpp"

namespace sonclust::detail {
namespace {

/// The next line that is neither blank nor a comment; empty at the end.
std::string_view take_statement(Cursor& at) {
  while (!at.rest.empty()) {
    const std::string_view line = trim(take_line(at.rest));
    ++at.line;
    if (!line.empty() && !line.starts_with('%')) return line;
  }
  return {};
}

/// Removes the text up to the first of `stops` that is not in quotes, and returns it.
Cell take_token(std::string_view& text, std::string_view stops) {
  text = trim(text);
  const char quote = text.starts_with('"') || text.starts_with('\'') ? text.front() : '\0';
  std::size_t size = quote != '\0' ? 1 : 0;
  while (size < text.size() &&
         (quote != '\0' ? text[size] != quote : stops.find(text[size]) == std::string_view::npos)) {
    size += quote != '\0' && text[size] == '\\' ? 2 : 1;
  }
  const Cell token{trim(quote != '\0' ? text.substr(1, size - 1) : text.substr(0, size)), quote};
  text = trim(text.substr(std::min(text.size(), size + (quote != '\0' ? 1 : 0))));
  return token;
}

std::vector<Cell> take_values(std::string_view text, std::string_view stops) {
  std::vector<Cell> values{take_token(text, stops)};
  while (!text.empty() && !text.starts_with('}')) {
    if (text.starts_with(',')) text.remove_prefix(1);
    values.push_back(take_token(text, stops));
  }
  return values;
}

SheetColumn read_attribute(std::string_view declaration, Index line, const Origin& origin) {
  const std::string name = unescaped(take_token(declaration, " \t{"), {.arff = true});
  if (declaration.starts_with('{')) {
    declaration.remove_prefix(1);
    // Weka cuts at blanks as at commas, but other writers leave blanks in values without quotes.
    const bool has_commas =
        declaration.substr(0, declaration.rfind('}')).find(',') != std::string_view::npos;
    const std::vector<Cell> values = take_values(declaration, has_commas ? ",}" : ",} \t");
    return {name, SheetColumn::Kind::text, values[0], {}, values};
  }
  const std::string_view type = take_token(declaration, " \t[(%").text;
  if (is_one_of(type, {"numeric", "real", "integer"})) return {name, SheetColumn::Kind::numbers};
  if (is_one_of(type, {"string", "date"})) return {name, SheetColumn::Kind::text, {}};
  origin.fail(fmt::format("line {}: the type {} of the attribute {} is not supported", line,
                          in_quotes(type), in_quotes(name)));
}

/// Up to a weight or a comment. False if a quote is not closed.
bool take_cells(std::string_view& text, std::string_view stops, const Origin& origin,
                Record& record) {
  record.cells.clear();
  while (!text.empty() && !text.starts_with('%') && !text.starts_with('{')) {
    const char* const end = text.data() + text.size();
    const Cell& cell = record.cells.emplace_back(take_token(text, stops));
    origin.limit_cells(std::ssize(record.cells), record.line);
    const std::string_view after(cell.text.data() + cell.text.size(), end);
    if (cell.quote != '\0' && !trim(after).starts_with(cell.quote)) return false;
    if (text.starts_with(',')) text = trim(text.substr(1));
  }
  return true;
}

void take_sparse_cells(std::string_view& rest, const std::vector<SheetColumn>& columns,
                       const Origin& origin, Record& record) {
  rest = trim(rest.substr(1));
  record.cells.clear();
  for (const SheetColumn& column : columns) record.cells.push_back(column.omitted);
  for (Index previous = -1; !rest.starts_with('}');) {
    Index position = -1;
    const auto parsed = std::from_chars(rest.data(), rest.data() + rest.size(), position);
    rest.remove_prefix(parsed.ptr - rest.data());
    if (position <= previous || position >= std::ssize(columns) || rest.empty() ||
        !is_space(rest[0])) {
      origin.fail(
          fmt::format("line {}: a sparse row needs rising positions below {}, each with a "
                      "value, and a closing brace",
                      record.line, columns.size()));
    }
    record.cells[position] = take_token(rest, ",}");
    if (rest.starts_with(',')) rest = trim(rest.substr(1));
    previous = position;
  }
  rest = trim(rest.substr(1));
}

}  // namespace

bool is_arff(Cursor start) {
  std::string_view first = take_statement(start);
  return is_one_of(take_token(first, " \t").text, {"@relation", "@attribute"});
}

Layout read_arff_layout(Cursor start, const Origin& origin) {
  Layout layout{{.arff = true}, {}, start};
  while (true) {
    std::string_view statement = take_statement(layout.body);
    if (statement.empty()) origin.fail("the ARFF file has no @data line");
    const Index line = layout.body.line - 1;
    const std::string_view keyword = take_token(statement, " \t%").text;
    if (is_one_of(keyword, {"@data"})) break;
    if (is_one_of(keyword, {"@attribute"})) {
      layout.columns.push_back(read_attribute(statement, line, origin));
    } else if (!is_one_of(keyword, {"@relation", "@inputs", "@outputs", "@input", "@output"})) {
      origin.fail(
          fmt::format("line {}: expected @attribute or @data, not {}", line, in_quotes(keyword)));
    }
    if (std::ssize(layout.columns) > most_table_columns) {
      origin.fail(fmt::format("it passes the limit of {} columns", most_table_columns));
    }
  }
  if (layout.columns.empty()) origin.fail("the ARFF file declares no attributes");
  return layout;
}

bool read_arff_row(Cursor& at, const std::vector<SheetColumn>& columns, const Origin& origin,
                   Record& record) {
  record.text = take_statement(at);
  if (record.text.empty()) return false;
  record.line = at.line - 1;
  std::string_view rest = record.text;
  if (rest.starts_with('{')) {
    take_sparse_cells(rest, columns, origin, record);
  } else {
    // Weka cuts at blanks as at commas, but other writers leave blanks in text without quotes.
    const bool is_whole = take_cells(rest, ",%{", origin, record);
    if (!is_whole || record.cells.size() != columns.size()) {
      if (!take_cells(rest = record.text, ",%{ \t", origin, record)) {
        origin.fail(fmt::format("line {} opens a quote that is not closed", record.line));
      }
    }
  }
  record.weight = {};
  if (rest.starts_with(',')) rest = trim(rest.substr(1));
  if (const std::size_t close = rest.find('}'); rest.starts_with('{') && close < rest.size()) {
    record.weight = rest.substr(0, close + 1);
    rest = trim(rest.substr(close + 1));
  }
  if (!rest.empty() && !rest.starts_with('%')) {
    origin.fail(
        fmt::format("line {}: only a weight in braces or a comment may follow a row, not {}",
                    record.line, in_quotes(rest)));
  }
  return true;
}

}  // namespace sonclust::detail
