#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <sonclust/fit.hpp>

namespace sonclust {

// Each reader takes delimited text, ARFF, Matrix Market or NumPy .npy, plain or gzipped; the path
// "-" is standard input. Whatever cannot be read for certain is an InputError that names the line
// and the column, and the program's option that settles it.

/// What is left unset here is worked out from the file.
struct FileFormat {
  std::optional<char> delimiter = {};  ///< A space stands for runs of spaces and tabs.
  std::optional<char> decimal = {};    ///< '.' or ','.
  /// Whether the first line that is not blank, a comment or skipped holds the column names.
  std::optional<bool> header = {};
  int skip_lines = 0;
  std::string encoding = {};  ///< Any name that iconv knows.
};

/// A column is given by its name, whatever the case and outer spaces, or by its position from 0.
struct TableOptions {
  std::vector<std::string> columns = {};  ///< The features. Empty means every column of numbers.
  std::vector<std::string> ignore = {};
  std::optional<std::string> weights = {};  ///< The column of point weights.
  std::optional<std::string> names = {};    ///< The column of row names.
  /// Leaves out each row that lacks a finite number where one is needed, instead of failing.
  bool drop_incomplete = false;
  /// Warns if one feature's spread swamps the rest. Turn it off if you will standardise.
  bool check_scales = true;
  FileFormat format = {};
  /// Fills each missing cell from the five nearest rows that have it. A cell with a word where a
  /// number belongs is not missing, but wrong.
  bool impute = false;
  /// These columns become features: one of zeros and ones for each of their values.
  std::vector<std::string> categorical = {};
  /// Leaves to fit() what it does itself; see request_for(). A gap then stays NaN, a categorical
  /// column stays one column of numbers, and the features draw no warnings. A row of weight 0 is
  /// dropped, where it would otherwise be an error.
  bool for_fit = false;
  /// Reads a .npy array of H x W or H x W x C as an image, with a row for each pixel, line by line.
  bool is_image = false;
  /// The cells that are gaps, besides empty ones. In a column of numbers, NA and its like remain
  /// gaps; in one of categories, these take their place.
  std::vector<std::string> missing = {};
  /// Positive factors on the features of these columns; see Column::weight.
  std::vector<std::pair<std::string, double>> column_weights = {};
  bool is_distances = false;         ///< The numbers are meant for Metric::precomputed.
  bool keeps_original = false;       ///< Fills Table::original.
  bool keeps_other_columns = false;  ///< Fills Table::other_columns.
};

/// A table as the user gave it: every column, and every row, dropped or not.
struct Original {
  struct Cell {
    std::string text;
    bool is_quoted = false;
  };
  using Visitor = std::function<void(std::span<const Cell> row)>;

  std::vector<std::string> header;
  std::function<void(const Visitor&)> for_each_row;
};

/// A column that became the features "column=value".
struct Categories {
  std::string column;
  std::vector<std::string> values;
};

struct Table {
  Matrix points;
  std::vector<double> weights;        ///< Empty unless asked for.
  std::vector<std::string> names;     ///< Empty unless asked for. UTF-8, like all text here.
  std::vector<std::string> features;  ///< The name of each column of `points`, or its position.
  std::vector<std::string> left_out;  ///< The other columns, each with the reason in brackets.
  /// For each point, its row in the file. Rows count from 0, and dropped rows count too.
  std::vector<int> rows;
  std::vector<int> dropped_rows;
  std::vector<std::string> warnings;  ///< What is legal but may not have been meant.
  std::vector<ImputedCell> imputed = {};
  std::vector<Categories> categories = {};  ///< Their features come after the others.
  std::vector<Notice> notices = {};         ///< The warnings as data, and any remarks.
  /// With TableOptions::for_fit: what each column of `points` holds.
  std::vector<Column> columns = {};
  /// For each row of a text file, dropped or not, the line on which it starts.
  std::vector<int> lines = {};
  int grid_width = 0;  ///< Of an image, in pixels.
  /// With TableOptions::for_fit, a sparse file that is too wide to be made dense is here, and
  /// `points` is empty.
  std::optional<SparseMatrix> sparse = {};
  std::optional<Original> original = {};
  /// The first 50 columns that were left out, apart from the names and the weights.
  std::vector<OtherColumn> other_columns = {};
};

Table read_table(const std::filesystem::path& path, const TableOptions& options = {});

/// A column of a data frame. A gap is NaN, or an empty text.
struct FrameColumn {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::string>> cells;
  /// If its cells are not quantities although they may look so: what they are, such as "dates".
  std::string type = {};
};

/// Chooses the columns and rows of a data frame as read_table() does those of a file.
Table make_table(std::vector<FrameColumn> frame, const TableOptions& options = {});

/// The frame as it stands. A column of text keeps its spelling.
Original original_of(std::vector<FrameColumn> frame);

/// Moves the cells out of a table that was made with TableOptions::for_fit.
Data take_data(Table& table);

/// New rows for a Predictor: the cells of the frame in the columns of an earlier table, found by
/// name. A category that the table did not have is none of its categories.
Matrix match_columns(std::vector<FrameColumn> frame, std::span<const Column> columns);

/// The options with which to read the data of this request.
TableOptions options_for(const Request& request, TableOptions options);

/// The request for `table.points`, where the table was made with TableOptions::for_fit. It has the
/// table's columns, weights and row numbers, and imputes if the table has gaps.
Request request_for(const Table& table, Request request);

struct EdgeList {
  std::vector<Edge> edges;  ///< Between points of the table, ready for ModelOptions::edges.
  std::vector<std::string> warnings;
  std::vector<Notice> notices = {};  ///< The same as data.
};

/// Reads the columns i, j and, optionally, weight, in which the table's rows count from
/// `first_row`. A pair listed both ways with one weight is one edge; any other repeat is an error.
/// Self-loops, zero weights and edges to dropped rows are left out, with a warning. A Matrix Market
/// file holds the square matrix of the weights, whatever `first_row` is.
EdgeList read_edges(const std::filesystem::path& path, const Table& table, int first_row = 0,
                    const FileFormat& format = {});

/// Cleans edges between the rows of a data frame, as fit() does those of Request::edges.
EdgeList make_edges(std::span<const Edge> edges, const Table& table, bool is_matrix = false);

/// Reads Request::neighbor_lists: a line of row numbers for each row of the table's file, dropped
/// or not. An empty cell, like -1, stands for no row. In a sparse Matrix Market file, a row's
/// entries mark its neighbours.
std::vector<std::vector<int>> read_neighbor_lists(const std::filesystem::path& path,
                                                  const FileFormat& format = {});

/// Reads a label, a number or text, for each point of the table, and numbers the labels from 0.
/// The column is by default the only one, or the one called cluster, label or class. A column
/// called row says whose label each is. Throws MismatchError if the labels are not those of these
/// rows.
std::vector<int> read_labels(const std::filesystem::path& path, const Table& table,
                             const std::optional<std::string>& column = {},
                             const FileFormat& format = {});

/// The same for so many rows whose numbers are not known. A column called row then gives their
/// order.
std::vector<int> read_labels(const std::filesystem::path& path, Index count,
                             const std::optional<std::string>& column = {},
                             const FileFormat& format = {});

}  // namespace sonclust
