#include <charconv>
#include <cmath>
#include <concepts>
#include <ostream>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include <sonclust/result_files.hpp>

namespace sonclust {
namespace {

/// Builds a line cell by cell.
class CsvWriter {
 public:
  explicit CsvWriter(std::ostream& out) : out_(out) {}

  /// Adds the last cells, and writes the line.
  template <class... Cells>
  void finish_row(const Cells&... cells) {
    (add(cells), ...);
    line_.back() = '\n';
    out_ << line_;
    line_.clear();
  }

  /// NaN is an empty cell.
  template <class Number>
  requires std::is_arithmetic_v<Number>
  void add(Number value) {
    if constexpr (std::same_as<Number, bool>) {
      line_ += value ? "true" : "false";
    } else if (!std::isnan(value)) {
      char digits[32];
      line_.append(digits, std::to_chars(std::begin(digits), std::end(digits), value).ptr);
    }
    line_ += ',';
  }

  void add(std::span<const double> values) {
    for (const double value : values) add(value);
  }

  /// An apostrophe keeps a spreadsheet from running the text as a formula.
  void add(std::string_view text) {
    const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
    if (quoted) line_ += '"';
    if (text.find_first_of("=+-@\t\r\n") == 0) line_ += '\'';
    for (const char c : text) line_.append(c == '"' ? 2 : 1, c);
    line_ += quoted ? "\"," : ",";
  }

 private:
  std::ostream& out_;
  std::string line_;
};

}  // namespace

void write_labels(std::ostream& out, const Table& table, const Clustering& clustering,
                  bool marks_outliers) {
  CsvWriter csv(out);
  for (const char* name : {"row", "cluster", "certified"}) csv.add(name);
  if (!table.names.empty()) csv.add("name");
  if (marks_outliers) csv.add("outlier");
  if (!clustering.groups.empty()) csv.add("group");
  csv.finish_row();
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    csv.add(table.rows[i]);
    csv.add(clustering.labels[i]);
    csv.add(static_cast<bool>(clustering.certified[i]));
    if (!table.names.empty()) csv.add(table.names[i]);
    if (marks_outliers) csv.add(static_cast<bool>(clustering.outliers[i]));
    if (!clustering.groups.empty()) csv.add(clustering.groups[i]);
    csv.finish_row();
  }
}

void write_labels(std::ostream& out, const Table& table, const Path& path) {
  CsvWriter csv(out);
  csv.add("row");
  for (const Clustering& level : path.levels) {
    csv.add(level.status == Status::certified
                ? fmt::format("lambda={}", level.lambda)
                : fmt::format("lambda={} ({})", level.lambda, to_string(level.status)));
  }
  if (!table.names.empty()) csv.add("name");
  csv.finish_row();
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    csv.add(table.rows[i]);
    for (const Clustering& level : path.levels) csv.add(level.labels[i]);
    if (!table.names.empty()) csv.add(table.names[i]);
    csv.finish_row();
  }
}

void write_centroids(std::ostream& out, std::span<const std::string> features,
                     const Clustering& clustering) {
  CsvWriter csv(out);
  csv.add("cluster");
  for (const std::string& feature : features) csv.add(feature);
  csv.finish_row();
  for (Index k = 0; k < clustering.centroids.rows(); ++k)
    csv.finish_row(k, clustering.centroids.row(k));
}

void write_edges(std::ostream& out, const Table& table, const Model& model) {
  CsvWriter csv(out);
  csv.finish_row("i", "j", "weight");
  for (const Edge& edge : model.edges)
    csv.finish_row(table.rows[edge.i], table.rows[edge.j], edge.weight);
  if (!model.multiplicative) return;
  for (std::size_t i = 0; i < table.rows.size() && out; ++i) {
    for (std::size_t j = i + 1; j < table.rows.size(); ++j) {
      csv.finish_row(table.rows[i], table.rows[j], model.weights[i] * model.weights[j]);
    }
  }
}

void write_trace(std::ostream& out, std::span<const TraceRow> trace) {
  CsvWriter csv(out);
  csv.finish_row("iteration", "extended_precision", "gap", "mu", "step", "centrality", "seconds",
                 "candidates", "cgr_margin", "separation_margin", "published_passed",
                 "polished_passed");
  for (const TraceRow& row : trace) {
    const char* published = !row.published_passed ? "" : *row.published_passed ? "true" : "false";
    csv.finish_row(row.iteration, row.extended_precision, row.gap, row.mu, row.step, row.centrality,
                   row.seconds, row.candidates, row.cgr_margin, row.separation_margin, published,
                   row.polished_passed);
  }
}

void write_sample(std::ostream& out, const Sample& sample) {
  CsvWriter csv(out);
  csv.finish_row("x1", "x2", "weight", "class");
  for (Index i = 0; i < sample.points.rows() && out; ++i) {
    csv.finish_row(sample.points.row(i), sample.weights[i], sample.classes[i]);
  }
}

void write_matrix(std::ostream& out, const Matrix& matrix) {
  CsvWriter csv(out);
  for (Index i = 0; i < matrix.rows(); ++i) csv.finish_row(matrix.row(i));
}

}  // namespace sonclust
