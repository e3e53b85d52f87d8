#include "table/named_formats.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "table/numbers.hpp"
#include "table/text.hpp"

namespace sonclust::detail {
namespace {

using Kind = SheetColumn::Kind;
using Names = std::vector<std::string>;

constexpr int kLinesToJudgeBy = 50;

std::string_view next_line(Cursor& at) {
  ++at.line;
  return take_line(at.rest);
}

/// The cells of the next line, whatever it starts with.
Names next_cells(Cursor& at, char delimiter = '\t') {
  Names cells;
  for (std::string_view rest = next_line(at); std::ssize(cells) <= most_table_columns;) {
    const std::size_t end = rest.find(delimiter);
    std::string_view cell = trim(rest.substr(0, end));
    if (cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"')) {
      cell = cell.substr(1, cell.size() - 2);
    }
    cells.emplace_back(cell);
    if (end == std::string_view::npos) break;
    rest.remove_prefix(end + 1);
  }
  return cells;
}

/// The header is the next line. Its first few columns describe the rows, and measure nothing.
Layout headed_at(Cursor at, char delimiter, Index annotations, const Origin& origin) {
  Names names = next_cells(at, delimiter);
  origin.limit_cells(std::ssize(names), at.line - 1);
  while (names.size() > 1 && names.back().empty()) names.pop_back();
  Layout layout{
      {.delimiter = delimiter, .width = std::ssize(names), .starts_with_text = true}, {}, at};
  for (std::string& name : names) {
    const bool is_annotation = std::ssize(layout.columns) < annotations;
    layout.columns.push_back({std::move(name), is_annotation ? Kind::annotation : Kind::unknown});
  }
  return layout;
}

/// After the version come the numbers of rows and of samples. Version 1.3 adds those of the columns
/// and the rows of annotations. A spreadsheet may have saved it with another delimiter than tabs.
std::optional<Layout> gct_layout(Cursor at, char delimiter, const Origin& origin) {
  if (!is_one_of(next_cells(at, delimiter)[0], {"#1.2", "#1.3"})) return std::nullopt;
  std::vector<Index> sizes;
  for (const std::string& cell : next_cells(at, delimiter)) {
    for (std::string_view rest = cell; !rest.empty();) {
      const std::string_view word = take_word(rest);
      const double size = parse_number(word, '.');
      if (!std::ranges::all_of(word, is_digit) || !(size <= most_table_cells)) return std::nullopt;
      sizes.push_back(static_cast<Index>(size));
    }
  }
  if (sizes.size() == 2) sizes.insert(sizes.end(), {1, 0});
  if (sizes.size() != 4) return std::nullopt;
  Layout layout = headed_at(at, delimiter, 1 + sizes[2], origin);
  if (is_number(layout.columns[0].name)) return std::nullopt;  // The version was only a comment.
  for (Index k = 0; k < sizes[3] && !layout.body.rest.empty(); ++k) next_line(layout.body);
  Index rows = 0;
  for (Cursor row = layout.body; !row.rest.empty();) rows += trim(next_line(row)).empty() ? 0 : 1;
  if (const Index samples = std::max<Index>(layout.dialect.width - 1 - sizes[2], 0);
      rows != sizes[0] || samples != sizes[1]) {
    origin.fail(fmt::format("the GCT file declares {} of {}, but has {} of {}",
                            counted(sizes[0], "row"), counted(sizes[1], "sample"), rows, samples));
  }
  return layout;
}

/// The table lies between lines such as "!dataset_table_begin" and "!dataset_table_end".
std::optional<Layout> soft_layout(Cursor at, const Origin& origin) {
  if (!at.rest.starts_with('^') && !at.rest.starts_with('!')) return std::nullopt;
  const auto pass = [&](std::string_view ending) -> const char* {
    while (!at.rest.empty()) {
      const std::string_view line = trim(next_line(at));
      if (line.starts_with('!') && line.ends_with(ending)) return line.data();
    }
    return nullptr;
  };
  if (pass("_table_begin") == nullptr) return std::nullopt;
  Layout layout = headed_at(at, '\t', 1, origin);
  next_line(at);
  const char* end = pass("_table_end");
  if (end == nullptr) origin.fail("the GEO SOFT file is cut short: its table does not end");
  layout.body.rest = {layout.body.rest.data(), end};
  if (pass("_table_begin") != nullptr) {
    origin.fail(
        "it is a GEO SOFT file with several tables; use the series matrix file of the same series");
  }
  const auto is_sample = [](const SheetColumn& column) { return column.name.starts_with("GSM"); };
  if (std::ranges::any_of(layout.columns, is_sample)) {
    for (SheetColumn& column : layout.columns) {
      if (!is_sample(column)) column.kind = Kind::annotation;
    }
  }
  return layout;
}

/// Whether one of the first rows has a number in a column that is declared to hold them. Without
/// that, letters such as "c" and "d" are more likely to be cells than types.
bool starts_with_number(Cursor at, char delimiter, std::span<const SheetColumn> declared) {
  for (int rows = 0; rows < kLinesToJudgeBy && !at.rest.empty(); ++rows) {
    const Names cells = next_cells(at, delimiter);
    for (std::size_t j = 0; j < std::min(cells.size(), declared.size()); ++j) {
      if (declared[j].kind == Kind::numbers && is_number(cells[j])) return true;
    }
  }
  return false;
}

/// The names are followed by a line of types, and a line of roles. A list of values may stand for
/// the type "discrete".
std::optional<Layout> orange_layout(Cursor start, char delimiter, const Origin& origin) {
  Cursor at = start;
  const std::size_t width = next_cells(at, delimiter).size();
  Names types = next_cells(at, delimiter);
  while (!at.rest.empty() && std::ranges::all_of(types, &std::string::empty)) {
    types = next_cells(at, delimiter);
  }
  Names roles = next_cells(at, delimiter);
  // A blank line stands for no roles, unless the roles follow it.
  if (Cursor next = at; roles == Names{""}) {
    Names later = next_cells(next, delimiter);
    const auto is_role_or_none = [](const std::string& cell) {
      return is_one_of(cell, {"", "class", "meta", "ignore", "weight"});
    };
    if (std::ranges::all_of(later, is_role_or_none)) {
      roles = std::move(later);
      at = next;
    }
  }
  const Cursor body = at;
  Names first_row = next_cells(at, delimiter);
  for (Names* line : {&types, &roles, &first_row}) line->resize(width);
  std::vector<SheetColumn> declared(width);
  for (std::size_t j = 0; j < width; ++j) {
    SheetColumn& column = declared[j];
    if (is_one_of(types[j], {"c", "continuous"})) {
      if (!is_number(first_row[j]) && !is_missing(first_row[j])) return std::nullopt;
      column.kind = Kind::numbers;
    } else if (is_one_of(types[j], {"d", "discrete", "s", "string", "text", "t", "time"}) ||
               types[j].find(' ') != std::string::npos) {
      column.kind = Kind::text;
    } else if (!types[j].empty()) {
      return std::nullopt;
    }
    for (std::string_view rest = roles[j]; !rest.empty();) {
      const std::string_view role = take_word(rest);
      if (is_one_of(role, {"m", "meta", "i", "ignore", "w", "weight"})) {
        column.kind = Kind::annotation;
      } else if (is_one_of(role, {"c", "class"})) {
        column.is_class = true;
      } else if (role.find('=') == std::string_view::npos) {
        return std::nullopt;
      }
    }
  }
  if (!starts_with_number(body, delimiter, declared)) return std::nullopt;
  Layout layout = headed_at(start, delimiter, 0, origin);
  for (std::size_t j = 0; j < layout.columns.size(); ++j) {
    layout.columns[j].kind = declared[j].kind;
    layout.columns[j].is_class = declared[j].is_class;
  }
  layout.body = body;
  return layout;
}

/// Cluster 3.0 keeps its own settings in columns and rows with reserved names.
std::optional<Layout> cluster3_layout(Cursor at, char delimiter, const Origin& origin) {
  Cursor body = at;
  const Names names = next_cells(body, delimiter);
  bool is_marked = std::ranges::any_of(names, [](auto& name) {
    return is_one_of(name, {"gweight", "gorder"});
  });
  for (Cursor next = body;; body = next) {
    const std::string first = next_cells(next, delimiter)[0];
    if (!is_one_of(first, {"eweight", "eorder", "aid"})) break;
    is_marked = is_marked || first == "EWEIGHT";
  }
  if (!is_marked || names.size() < 2) return std::nullopt;
  Layout layout = headed_at(at, delimiter, names[0] == "GID" ? 2 : 1, origin);
  for (SheetColumn& column : layout.columns) {
    if (is_one_of(column.name, {"name", "gweight", "gorder"})) column.kind = Kind::annotation;
  }
  layout.body = body;
  return layout;
}

/// Whether the first lines hold a label and then pairs "index:value", with rising indices.
bool is_libsvm(Cursor at) {
  bool is_certain = false;
  for (int lines = 0; lines < kLinesToJudgeBy && !at.rest.empty(); ++lines) {
    std::string_view rest = next_line(at);
    rest = trim(rest.substr(0, rest.find('#')));
    if (rest.empty()) continue;
    const std::string_view label = take_word(rest);
    if (!resembles_number(label)) return false;
    for (double last = -1; !rest.empty();) {
      const std::string_view pair = take_word(rest);
      if (pair.starts_with("qid:")) continue;
      const std::size_t colon = pair.find(':');
      const double index = parse_number(pair.substr(0, colon), '.');
      if (colon == std::string_view::npos || !(index > last) || !is_number(pair.substr(colon + 1)))
        return false;
      // A time of day, such as 9:30, looks like a pair.
      is_certain = is_certain || colon > 2 || pair.size() != colon + 3;
      last = index;
    }
  }
  return is_certain;
}

bool is_json(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  const std::size_t last = text.find_last_not_of(blanks);
  if (first == last) return false;
  const char second = text[text.find_first_not_of(blanks, first + 1)];
  if (text[first] == '{') return second == '"' && text[last] == '}';
  return text[first] == '[' && text[last] == ']' &&
         (is_digit(second) || std::string_view("[{\"-").find(second) != std::string_view::npos);
}

}  // namespace

void refuse_known_text(Cursor start, const Origin& origin) {
  const auto refuse = [&](std::string_view name, std::string_view advice) {
    origin.fail(
        fmt::format("it is in the format {}, which sonclust does not read; {}", name, advice));
  };
  constexpr std::string_view as_csv = "save its table as CSV";
  constexpr std::pair<std::string_view, std::string_view> marks[] = {
      {"<?xml", "XML"},        {"<!doctype html", "HTML"},  {"<html", "HTML"},
      {"<table", "HTML"},      {"##fileformat=vcf", "VCF"}, {"#nexus", "NEXUS"},
      {"##gff-version", "GFF"}};
  for (const auto& [mark, name] : marks) {
    if (is_one_of(start.rest.substr(0, mark.size()), {mark})) refuse(name, as_csv);
  }
  if (is_json(start.rest)) refuse("JSON", as_csv);
  if (is_libsvm(start)) {
    refuse("LIBSVM (svmlight)",
           "convert it to Matrix Market, in Python by "
           "scipy.io.mmwrite(\"data.mtx\", sklearn.datasets.load_svmlight_file(FILE)[0])");
  }
}

std::optional<Layout> find_declared_layout(Cursor start, std::optional<char> delimiter,
                                           const Origin& origin) {
  Cursor at = start;
  for (bool has_title = false; at.line <= start.line + most_title_lines;) {
    const auto is_read = [&](const std::optional<Layout>& layout, std::string_view format) {
      if (layout && has_title) origin.refuse_titles(at.line, format);
      return layout.has_value();
    };
    if (auto layout = soft_layout(at, origin); is_read(layout, "a GEO SOFT file")) return layout;
    for (const char one : delimiter ? std::string(1, *delimiter) : "\t,;") {
      if (auto layout = gct_layout(at, one, origin); is_read(layout, "a GCT file")) return layout;
      auto layout = orange_layout(at, one, origin);
      if (!layout) layout = cluster3_layout(at, one, origin);
      if (is_read(layout, "a table of Orange or Cluster 3.0")) return layout;
    }
    const std::string_view line = trim(next_line(at));
    has_title = has_title || (!line.empty() && comment_mark(line) == 0);
  }
  return std::nullopt;
}

}  // namespace sonclust::detail
