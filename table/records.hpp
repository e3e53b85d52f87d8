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
  bool arff = false;     ///< Its rows have a reader of their own, and backslash escapes.
  /// Once they are known, these tell a row that starts like a comment, such as "#1,5", from one.
  Index width = 0;
  bool starts_with_text = false;
  bool has_numbers = true;
};

struct Cell {
  std::string_view text;  ///< Trimmed, and without its quotes, but with their escapes.
  char quote = '\0';
};

/// A line of cells, or several lines if a cell in quotes has a line break.
struct Record {
  std::vector<Cell> cells;
  std::string_view text;
  Index line = 0;           ///< Of its start, from 1.
  std::string_view weight;  ///< An ARFF row may have one.

  /// The number of cells up to the last that is not empty.
  Index filled_width() const;
};

/// The part of a text that is still to be read.
struct Cursor {
  std::string_view rest;
  Index line = 1;
};

/// What follows the first lines of a text.
Cursor after_lines(std::string_view text, Index lines);

/// Where the record starts, in the text that it came from.
inline Cursor cursor_at(const Record& record, std::string_view text) {
  return {text.substr(record.text.data() - text.data()), record.line};
}

/// Lines that were decided one way, although they may be meant the other.
struct Doubts {
  struct Lines {
    Index count = 0;
    Cursor first;  ///< Only that line.

    void add(Cursor line) {
      if (count++ == 0) first = line;
    }
  };
  Lines skipped;  ///< As comments.
  Lines kept;     ///< As rows.
  Lines empty;    ///< Skipped, but they may be rows of empty cells.
};

/// Reads the records of a text in turn, passing over blank lines and comments. Once the
/// width is known, it passes over lines of bare delimiters too.
class RecordReader {
 public:
  RecordReader(Cursor start, Dialect dialect, const Origin& origin);

  /// False at the end. Fails on a quote that is never closed, and on too many cells.
  bool read(Record& record);
  Cursor cursor() const { return at_; }
  const Doubts& doubts() const { return doubts_; }

 private:
  bool at_comment();
  bool ends_cell(char c) const { return cell_ends_[static_cast<unsigned char>(c)]; }
  void split(Record& record);
  bool take_quoted(Cell& cell);
  std::string_view take_plain();
  void skip_padding();

  Cursor at_;
  Dialect dialect_;
  const Origin& origin_;
  std::array<bool, 256> cell_ends_{};
  Doubts doubts_;
};

/// The length of the mark that would make this line a comment, or 0.
std::size_t comment_mark(std::string_view line);

/// Gives the record `width` cells, if it can by removing empty ones that are only padding.
bool fit_to_width(Record& record, Index width, const Dialect& dialect);

/// The cell's text with its escapes resolved.
std::string unescaped(const Cell& cell, const Dialect& dialect);

/// A cell of this record, with the blanks that lie between it and its quotes or delimiters.
Cell untrimmed(const Cell& cell, const Record& record, const Dialect& dialect);

}  // namespace sonclust::detail
