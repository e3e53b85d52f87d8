#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <sonclust/table.hpp>

#include "table/numbers.hpp"
#include "table/records.hpp"

namespace sonclust::detail {

struct SheetColumn {
  /// What the file itself says that the column holds.
  enum class Kind { unknown, numbers, text, row_names, annotation };

  std::string name;  ///< May be empty.
  Kind kind = Kind::unknown;
  Cell omitted = {"0"};  ///< What a sparse ARFF row means by leaving it out.
  /// What a column of the kind `text` holds, if a user could take that for numbers.
  std::string type = {};
  std::vector<Cell> declared = {};  ///< The values of a nominal ARFF attribute.
  bool is_class = false;            ///< Whether the file calls it the class of each row.
};

/// What a column's cells turned out to be.
struct Tally {
  Index numbers = 0;     ///< With either decimal mark, finite or not.
  Index words = 0;       ///< Neither numbers nor missing.
  Index lookalikes = 0;  ///< Those words that resemble numbers.
};

/// Some columns of a sheet, read as numbers.
struct Numbers {
  Index rows = 0;
  std::vector<double> values;  ///< Row by row; NaN where a cell holds no number.
  std::vector<Tally> tallies;
  /// For each value: is its cell empty or marked as missing, and not merely wrong?
  std::vector<bool> missing = {};
  /// Those that the file gives its rows, apart from any column; empty if it gives none.
  std::vector<double> row_weights = {};
  std::vector<int> lines = {};  ///< On which each row starts, if the file is text.
};

/// A column, read as categories.
struct CategoryCells {
  std::vector<std::string> texts;  ///< Empty where the value is missing.
  /// The first word, such as NA, that could be a gap or a category; and which it was taken for.
  std::string doubtful = {};
  bool is_taken_for_gap = true;
};

/// A matrix that a file gives entry by entry.
struct ListedMatrix {
  struct Entry {
    int row = 0;
    int column = 0;
    double value = 0;
    Index line = 0;
  };

  Index rows = 0;
  Index cols = 0;
  bool is_sparse = false;      ///< Whether it may omit its zeros.
  std::vector<Entry> entries;  ///< Sorted by row and column. A cell may have several.
};

/// Rows and columns, whatever the format of their file.
class Sheet {
 public:
  virtual ~Sheet() = default;

  virtual Numbers numbers(std::span<const int> chosen) = 0;
  virtual std::vector<std::string> texts(int column) = 0;
  virtual std::string text_at(Index row, int column) { return texts(column)[row]; }
  virtual CategoryCells categories(int column) { return {texts(column)}; }
  /// Shows every row, as the file spells it.
  virtual void spell_rows(const Original::Visitor& visit) = 0;
  /// Such as "line 7 (row 5)".
  virtual std::string place(Index row) = 0;
  /// The same with the column, for a message that a data frame can give too.
  virtual Message place_of_cell(Index row, int column) { return place(row, column); }
  /// Says where the cell is, and why it did not give a finite number.
  virtual Message flaw(Index row, int column) = 0;
  /// Whether one of the last row's cells is a word such as "Total". Valid after numbers().
  virtual bool ends_with_summary() const { return false; }
  /// Whether its cells were cut from text, perhaps wrongly.
  virtual bool is_delimited() const { return false; }
  /// Null unless the file lists its entries.
  virtual const ListedMatrix* listed() const { return nullptr; }
  /// Null unless the file omits its zeros.
  virtual const SparseMatrix* sparse() const { return nullptr; }

  /// As numbers(), but a number that is named in `gaps` is missing.
  Numbers numbers_with_gaps(std::span<const int> chosen);
  /// Whether this text stands for no value in a column of numbers.
  bool is_gap(std::string_view text) const { return is_missing(text) || gaps.has(text); }
  /// Adds a cell that did not give a number.
  void count_non_number(std::string_view text, Tally& tally) const;
  /// Why a cell that holds this number will not do.
  std::string flaw_of_number(double number) const;

  /// The column with this name or position. Fails if there is none, or more than one.
  int find(const std::string& wanted) const;
  /// The first column that has one of these lower-case names, trying them in turn.
  std::optional<int> find_any(std::initializer_list<std::string_view> names) const;
  /// Its name, or else its position.
  std::string title(int column) const;
  /// Such as `column "x"` or `column 2`.
  std::string mention(int column) const;
  /// Such as `line 7 (row 5), column "x"`.
  std::string place(Index row, int column) { return place(row) + ", " + mention(column); }

  Origin origin;
  std::vector<SheetColumn> columns;
  NamedGaps gaps;
  int grid_width = 0;  ///< If its rows are the pixels of an image.
};

/// A file's bytes, and how to speak of it.
struct SheetFile {
  std::string bytes;
  Origin origin;
};

SheetFile load_sheet_file(const std::filesystem::path& path, const std::string& option_prefix);

/// Tells the format from the content.
std::unique_ptr<Sheet> open_sheet(SheetFile file, const FileFormat& format,
                                  const NamedGaps& gaps = {});

/// Fails unless the file is an array that has the shape of an image.
std::unique_ptr<Sheet> open_image(SheetFile file);

/// Fails if a table of this size passes the limit on cells, or would not fit in memory.
void require_room(Index rows, Index columns, const Origin& origin);

}  // namespace sonclust::detail
