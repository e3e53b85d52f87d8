#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <sonclust/table.hpp>

#include "table/records.hpp"

namespace sonclust::detail {

struct SheetColumn {
  /// What the file itself says that the column holds.
  enum class Kind { unknown, numbers, text, row_names };

  std::string name;  ///< May be empty.
  Kind kind = Kind::unknown;
  Cell omitted = {"0"};  ///< What a sparse ARFF row means by leaving it out.
  /// What a column of the kind `text` holds, if a user could take that for numbers.
  std::string type = {};
};

/// What a column's cells turned out to be.
struct Tally {
  Index numbers = 0;     ///< With either decimal mark, finite or not.
  Index words = 0;       ///< Neither numbers nor missing.
  Index lookalikes = 0;  ///< Those words that resemble numbers.
};

/// Adds a cell that did not give a number.
void count_non_number(std::string_view text, Tally& tally);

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

/// Rows and columns, whatever the format of their file.
class Sheet {
 public:
  virtual ~Sheet() = default;

  virtual Numbers numbers(std::span<const int> chosen) = 0;
  virtual std::vector<std::string> texts(int column) = 0;
  /// Such as "line 7 (row 5)".
  virtual std::string place(Index row) = 0;
  /// Says where the cell is, and why it did not give a finite number.
  virtual Message flaw(Index row, int column) = 0;
  /// Whether one of the last row's cells is a word such as "Total". Valid after numbers().
  virtual bool ends_with_summary() const { return false; }
  /// Whether only an empty text is a gap, so that any other is a value just as it stands.
  virtual bool has_exact_texts() const { return false; }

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
  int grid_width = 0;  ///< If its rows are the pixels of an image.
};

/// A file's bytes, and how to speak of it.
struct SheetFile {
  std::string bytes;
  Origin origin;
};

SheetFile load_sheet_file(const std::filesystem::path& path, const std::string& option_prefix);

/// Tells the format from the content.
std::unique_ptr<Sheet> open_sheet(SheetFile file, const FileFormat& format);

/// Fails unless the file is an array that has the shape of an image.
std::unique_ptr<Sheet> open_image(SheetFile file);

/// Fails if a table of this size passes the limit on cells, or would not fit in memory.
void require_room(Index rows, Index columns, const Origin& origin);

}  // namespace sonclust::detail
