#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "table/origin.hpp"

namespace sonclust::detail {

/// How text is cut into cells.
struct Dialect {
  char delimiter = ',';  ///< A space stands for runs of spaces and tabs.
  bool arff = false;     ///< Adds single quotes, backslash escapes and sparse rows.
  /// Set to the table's width if its first column is text, where "#1" is a name and no comment.
  Index named_row_width = 0;
};

struct Cell {
  std::string_view text;  ///< Trimmed, and without its quotes, but with their escapes.
  char quote = '\0';
};

/// A line of cells, or several lines if a cell in quotes has a line break.
struct Record {
  std::vector<Cell> cells;
  std::string_view text;
  Index line = 0;  ///< Of its start, from 1.

  /// The number of cells up to the last that is not empty.
  Index filled_width() const;
};

/// The part of a text that is still to be read.
struct Cursor {
  std::string_view rest;
  Index line = 1;
};

/// Where the record starts, in the text that it came from.
inline Cursor cursor_at(const Record& record, std::string_view text) {
  return {text.substr(record.text.data() - text.data()), record.line};
}

/// Reads the records of a text in turn, passing over blank lines and comments.
class RecordReader {
 public:
  RecordReader(Cursor start, Dialect dialect, const Origin& origin);

  /// False at the end. Fails on a quote that is never closed, and on too many cells.
  bool read(Record& record);
  Cursor cursor() const { return at_; }

 private:
  bool at_comment() const;
  bool at_quote() const;
  bool ends_cell(char c) const { return cell_ends_[static_cast<unsigned char>(c)]; }
  void split(Record& record);
  bool take_quoted(Cell& cell);
  std::string_view take_plain();
  void skip_padding();

  Cursor at_;
  Dialect dialect_;
  const Origin& origin_;
  std::array<bool, 256> cell_ends_{};
};

/// The length of the mark that would make this line a comment, or 0.
std::size_t comment_mark(std::string_view line);

/// Gives the record `width` cells, if it can by removing empty ones that are only padding.
bool fit_to_width(Record& record, Index width, const Dialect& dialect);

/// The cell's text with its escapes resolved.
std::string unescaped(const Cell& cell, const Dialect& dialect);

}  // namespace sonclust::detail
