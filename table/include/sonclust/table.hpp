#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sonclust/make_model.hpp>

namespace sonclust {

// Each reader takes delimited text, ARFF or NumPy .npy, plain or gzipped; the path "-" is standard
// input. Whatever cannot be read for certain is an InputError that names the line and the column,
// and the program's option that settles it.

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
};

Table read_table(const std::filesystem::path& path, const TableOptions& options = {});

struct EdgeList {
  std::vector<Edge> edges;  ///< Between points of the table, ready for ModelOptions::edges.
  std::vector<std::string> warnings;
};

/// Reads the columns i, j and, optionally, weight, in which the table's rows count from
/// `first_row`. A pair listed both ways with one weight is one edge; any other repeat is an error.
/// Self-loops, zero weights and edges to dropped rows are left out, with a warning.
EdgeList read_edges(const std::filesystem::path& path, const Table& table, int first_row = 0,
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
