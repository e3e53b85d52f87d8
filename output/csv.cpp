#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <functional>
#include <ostream>
#include <string>
#include <string_view>

#include <fmt/format.h>

#include <sonclust/error.hpp>
#include <sonclust/result_files.hpp>

#include "output/wording.hpp"
#include "table/numbers.hpp"
#include "table/text.hpp"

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

  void add(std::string_view text) { add_text(text, false, looks_like_formula(text)); }

  /// A number with a sign, or a dash for a gap, is no formula, and keeps its spelling.
  void add(const Original::Cell& cell) {
    std::string_view core = detail::trim(cell.text);
    if (core.ends_with('%')) core.remove_suffix(1);
    add_text(
        cell.text, cell.is_quoted,
        looks_like_formula(cell.text) && !detail::is_number(core) && !detail::is_missing(core));
  }

 private:
  static bool looks_like_formula(std::string_view text) {
    return text.find_first_of("=+-@\t\r\n") == 0;
  }

  /// An apostrophe keeps a spreadsheet from running the text as a formula.
  void add_text(std::string_view text, bool is_quoted, bool is_guarded) {
    is_quoted = is_quoted || text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
    if (is_quoted) line_ += '"';
    if (is_guarded) line_ += '\'';
    for (const char c : text) line_.append(c == '"' ? 2 : 1, c);
    line_ += is_quoted ? "\"," : ",";
  }

  std::ostream& out_;
  std::string line_;
};

struct LabelColumn {
  std::string name;
  std::function<void(CsvWriter&, std::size_t point)> add_cell;
};

template <class Value>
LabelColumn column_of(const char* name, const std::vector<Value>& values) {
  return {name, [&values](CsvWriter& csv, std::size_t point) { csv.add(values[point]); }};
}

/// The columns of the labels, which an annotated table has too. The first is the row's number.
std::vector<LabelColumn> label_columns(const Table& table, const Clustering& clustering,
                                       bool marks_outliers, std::span<const double> stability) {
  std::vector columns{column_of("row", table.rows), column_of("cluster", clustering.labels),
                      column_of("certified", clustering.certified)};
  if (!table.names.empty()) columns.push_back(column_of("name", table.names));
  if (marks_outliers) columns.push_back(column_of("outlier", clustering.outliers));
  if (!clustering.groups.empty()) columns.push_back(column_of("group", clustering.groups));
  if (!stability.empty()) {
    columns.push_back({"stability", [stability](CsvWriter& csv, std::size_t point) {
                         csv.add(stability[point]);
                       }});
  }
  return columns;
}

}  // namespace

void write_labels(std::ostream& out, const Table& table, const Clustering& clustering,
                  bool marks_outliers, std::span<const double> stability) {
  const std::vector<LabelColumn> columns =
      label_columns(table, clustering, marks_outliers, stability);
  CsvWriter csv(out);
  for (const LabelColumn& column : columns) csv.add(column.name);
  csv.finish_row();
  for (std::size_t point = 0; point < table.rows.size(); ++point) {
    for (const LabelColumn& column : columns) column.add_cell(csv, point);
    csv.finish_row();
  }
}

void write_annotated(std::ostream& out, const Table& table, const Clustering& clustering,
                     bool marks_outliers, std::span<const double> stability) {
  if (!table.original) throw InputError("annotating a table needs TableOptions::keeps_original");
  const auto& [header, for_each_row] = *table.original;
  const std::vector<LabelColumn> columns =
      label_columns(table, clustering, marks_outliers, stability);
  CsvWriter csv(out);
  for (const std::string& name : header) csv.add(Original::Cell{name});
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::count(table.original->header, name) > 0;
  };
  for (const LabelColumn& column : columns) csv.add(detail::free_name(column.name, is_taken));
  csv.finish_row();
  int row = 0;
  std::size_t point = 0;
  for_each_row([&](std::span<const Original::Cell> cells) {
    for (const Original::Cell& cell : cells) csv.add(cell);
    const bool is_kept = point < table.rows.size() && table.rows[point] == row;
    csv.add(row++);
    for (const LabelColumn& column : std::span(columns).subspan(1)) {
      is_kept ? column.add_cell(csv, point) : csv.add("");
    }
    csv.finish_row();
    point += is_kept ? 1 : 0;
  });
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

void write_columns(std::ostream& out, std::span<const ResultColumn> columns) {
  if (columns.empty()) return;
  const auto length = [](const auto& cells) { return cells.size(); };
  const std::size_t rows = std::visit(length, columns[0].cells);
  CsvWriter csv(out);
  for (const ResultColumn& column : columns) csv.add(column.name);
  csv.finish_row();
  for (std::size_t row = 0; row < rows; ++row) {
    for (const ResultColumn& column : columns) {
      std::visit([&](const auto& cells) { csv.add(cells.at(row)); }, column.cells);
    }
    csv.finish_row();
  }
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
