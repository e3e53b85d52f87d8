#pragma once

#include <filesystem>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include <sonclust/generate.hpp>
#include <sonclust/outputs.hpp>
#include <sonclust/plot.hpp>
#include <sonclust/table.hpp>

// The files that a result is written to, the same from every front end. Each number reads back as
// the same double, and each row number is that of the user's data.
namespace sonclust {

/// What a result was made from, as far as its files tell of that.
struct Provenance {
  Table table;  ///< Its cells are not needed.
  Request request;
  std::string title = {};  ///< For a plot.
  double seconds = 0;      ///< For reading the table.
  /// All notices but those of the clustering or the path, which the report adds.
  std::vector<Notice> notices = {};
  Message::Spelling spelling = {};
  std::vector<TraceRow> trace = {};
  /// For a page: the lines with which a user of this front end checks the result.
  std::string check = {};
};

/// A table without cells, to stand in a Provenance for data that came as a matrix.
Table describe_matrix(const Prepared& prepared);

/// The files that a clustering can be written to.
struct ClusteringFiles {
  std::optional<std::filesystem::path> labels = {};
  std::optional<std::filesystem::path> report = {};
  std::optional<std::filesystem::path> certificate = {};
  std::optional<std::filesystem::path> centroids = {};
  std::optional<std::filesystem::path> edges = {};
  std::optional<std::filesystem::path> plot = {};
  std::optional<std::filesystem::path> trace = {};
  std::optional<std::filesystem::path> annotated = {};    ///< It needs Table::original.
  std::optional<std::filesystem::path> description = {};  ///< It needs Request::describe.
  std::optional<std::filesystem::path> page = {};         ///< So does this.
};

/// Declares the files before the work starts. `from` and `fitted` are read only when the outputs
/// are written, so they may be filled in later.
void add_files(Outputs& outputs, const ClusteringFiles& files, const Provenance& from,
               const Fit& fitted);

/// Declares the certificate of a path likewise. Returns what Request::on_range is to be, which is
/// empty if there is no file.
RangeSink add_certificate(Outputs& outputs, const std::optional<std::filesystem::path>& path,
                          const PathFit& fitted);

/// If a limit came before the graph, forgets all outputs but the labels and the report, and says
/// so.
std::optional<Notice> keep_writable(Outputs& outputs, const Prepared& prepared);

PlotOptions plot_options(const Provenance& from, const Prepared& prepared);

/// A column of a table that a front end makes into a file or a data frame. NaN is a gap.
struct ResultColumn {
  std::string name;
  std::variant<std::vector<int>, std::vector<double>, std::vector<bool>, std::vector<std::string>>
      cells;
};

/// Fit::description with a row for each cluster. Throws InputError if there is none.
std::vector<ResultColumn> description_table(const Provenance& from, const Fit& fitted);
/// Its gist, and that of any Fit::stability, in a few lines for a person. There are none if it has
/// nothing to say.
std::vector<Message> description_lines(const Provenance& from, const Fit& fitted);

// JSON.
void write_report(std::ostream& out, const Provenance& from, const Fit& fitted);
void write_report(std::ostream& out, const Provenance& from, const PathFit& fitted);

// CSV. `stability` is empty, or Stability::rows.
void write_labels(std::ostream& out, const Table& table, const Clustering& clustering,
                  bool marks_outliers, std::span<const double> stability = {});
/// The user's own rows and columns, and then those of the labels. A dropped row has only its
/// number.
void write_annotated(std::ostream& out, const Table& table, const Clustering& clustering,
                     bool marks_outliers, std::span<const double> stability = {});
/// A column of labels for each level.
void write_labels(std::ostream& out, const Table& table, const Path& path);
void write_centroids(std::ostream& out, std::span<const std::string> features,
                     const Clustering& clustering);
void write_columns(std::ostream& out, std::span<const ResultColumn> columns);
void write_edges(std::ostream& out, const Table& table, const Model& model);
void write_trace(std::ostream& out, std::span<const TraceRow> trace);
void write_sample(std::ostream& out, const Sample& sample);
/// With no header.
void write_matrix(std::ostream& out, const Matrix& matrix);

}  // namespace sonclust
