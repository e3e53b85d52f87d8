#include "requests.hpp"

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <iterator>

#include <sonclust/names.hpp>

#include "convert.hpp"
#include "records.hpp"

namespace sonclust::python {
namespace {

using Names = std::vector<std::string>;

template <class Value>
void read(nb::handle record, const char* name, Value& value) {
  value = field<Value>(record, name);
}

template <class Value>
Value named_field(nb::handle record, const char* name) {
  return choice_field<Value>(record, name, names_of(Value{}));
}

bool has(nb::handle record, const char* name) { return !record.attr(name).is_none(); }

ClusterOptions read_solving(nb::handle options, Unlocked& unlocked) {
  ClusterOptions solving;
  solving.method = named_field<Method>(options, "solver");
  solving.test = named_field<Test>(options, "test");
  solving.candidates = named_field<Candidates>(options, "candidates");
  solving.precision = named_field<Precision>(options, "precision");
  solving.suggest_lambda = !field<bool>(options, "no_suggest");
  if (has(options, "time_limit")) read(options, "time_limit", solving.time_limit);
  read(options, "plain", solving.plain);
  read(options, "nu", solving.nu);
  read(options, "max_iterations", solving.max_iterations);
  read(options, "threads", solving.threads);
  read(options, "min_size", solving.min_size);
  read(options, "size_by_weight", solving.size_by_weight);
  read(options, "assign", solving.assign);
  solving.progress = [&unlocked](const Progress&) { return unlocked.may_continue(); };
  return solving;
}

/// The name of a file, or a Lists of _lists.py.
std::vector<std::vector<int>> read_lists(nb::handle source) {
  if (nb::isinstance<nb::str>(source)) {
    return read_neighbor_lists(nb::cast<std::filesystem::path>(source));
  }
  const std::vector<Index> starts = vector_field<Index>(source, "starts");
  const std::vector<int> rows = vector_field<int>(source, "rows");
  std::vector<std::vector<int>> lists;
  for (std::size_t k = 1; k < starts.size(); ++k) {
    lists.emplace_back(rows.begin() + starts[k - 1], rows.begin() + starts[k]);
  }
  return lists;
}

Request read_request(nb::handle given, Unlocked& unlocked) {
  const nb::object options = given.attr("options");
  Request request;
  read(options, "lam", request.lambda);
  read(options, "clusters", request.clusters);
  read(options, "impute", request.impute);
  read(options, "drop_incomplete", request.drop_incomplete);
  read(options, "standardize", request.standardize);
  read(options, "density_weights", request.density_weights);
  read(options, "knn", request.neighbors);
  read(options, "phi", request.phi);
  read(options, "reweight", request.reweight);
  read(options, "ranges", request.ranges);
  read(options, "stability", request.stability);
  read(options, "seed", request.seed);
  read(given, "describes", request.describe);
  read(given, "grid_width", request.grid_width);
  request.metric = named_field<Metric>(options, "metric");
  if (has(options, "graph")) request.graph = named_field<GraphKind>(options, "graph");
  request.solving = read_solving(options, unlocked);

  read(given, "max_clusters", request.max_clusters);
  if (has(given, "lambdas")) request.lambdas = vector_field<double>(given, "lambdas");
  if (has(given, "weights")) request.weights = vector_field<double>(given, "weights");
  for (std::string& name : field<Names>(given, "column_names")) {
    request.columns.push_back({std::move(name)});
  }
  if (has(given, "neighbor_lists"))
    request.neighbor_lists = read_lists(given.attr("neighbor_lists"));
  if (has(given, "graph")) {
    request.edges = read_edges(given.attr("graph"));
    read(given.attr("graph"), "is_matrix", request.edges_are_matrix);
  }
  return request;
}

/// A Format of _request.py.
FileFormat read_format(nb::handle record) {
  FileFormat format;
  read(record, "delimiter", format.delimiter);
  read(record, "decimal", format.decimal);
  read(record, "header", format.header);
  read(record, "skip_lines", format.skip_lines);
  read(record, "encoding", format.encoding);
  return format;
}

TableOptions read_table_options(nb::handle given, const Request& request) {
  const nb::object options = given.attr("options");
  TableOptions table = options_for(request, {});
  read(given, "columns", table.columns);
  read(given, "ignore", table.ignore);
  read(given, "categorical", table.categorical);
  read(given, "missing", table.missing);
  read(given, "column_weights", table.column_weights);
  table.keeps_original = has(given.attr("files"), "annotate") && !has(given, "original");
  read(given, "weight_column", table.weights);
  read(given, "name_column", table.names);
  read(options, "impute", table.impute);
  read(options, "drop_incomplete", table.drop_incomplete);
  table.format = read_format(given.attr("format"));
  return table;
}

/// The caller's edges are between all rows, and the table may have dropped some.
void adopt(Table table, nb::handle given, Inputs& inputs) {
  const Request asked = std::move(inputs.request);
  Request& request = inputs.request = request_for(table, asked);
  inputs.notices = std::move(table.notices);
  EdgeList list;
  if (has(given, "edge_file")) {
    const int first_row = field<bool>(given.attr("options"), "edges_from_one") ? 1 : 0;
    list = sonclust::read_edges(field<std::filesystem::path>(given, "edge_file"), table, first_row,
                                read_format(given.attr("edges_format")));
  } else if (asked.edges) {
    list = make_edges(*asked.edges, table, asked.edges_are_matrix);
  }
  if (asked.edges || has(given, "edge_file")) request.edges = std::move(list.edges);
  std::ranges::move(list.notices, std::back_inserter(inputs.notices));
  inputs.data = take_data(table);
  inputs.table = std::move(table);
}

}  // namespace

Data read_data(nb::handle source) {
  if (!nb::hasattr(source, "starts")) return to_matrix(nb::cast<Array<double, 2>>(source));
  return SparseMatrix{field<Index>(source, "width"), vector_field<Index>(source, "starts"),
                      vector_field<int>(source, "columns"), vector_field<double>(source, "values")};
}

std::vector<FrameColumn> read_frame(nb::handle source) {
  std::vector<FrameColumn> frame;
  for (const nb::handle column : source.attr("frame_columns")) {
    FrameColumn& made = frame.emplace_back();
    read(column, "name", made.name);
    read(column, "type", made.type);
    if (nb::isinstance<nb::list>(column.attr("cells"))) {
      made.cells = field<Names>(column, "cells");
    } else {
      made.cells = vector_field<double>(column, "cells");
    }
  }
  return frame;
}

Inputs read_inputs(nb::handle given, Unlocked& unlocked) {
  Inputs inputs{.request = read_request(given, unlocked)};
  const nb::object source = given.attr("source");
  if (source.is_none()) return inputs;
  if (nb::isinstance<nb::str>(source)) {
    const auto path = nb::cast<std::filesystem::path>(source);
    const TableOptions options = read_table_options(given, inputs.request);
    adopt(unlocked.run([&] { return read_table(path, options); }), given, inputs);
  } else if (nb::hasattr(source, "frame_columns")) {
    adopt(make_table(read_frame(source), read_table_options(given, inputs.request)), given, inputs);
  } else {
    inputs.data = read_data(source);
  }
  return inputs;
}

std::vector<std::optional<std::filesystem::path>> read_input_files(nb::handle given) {
  using File = std::optional<std::filesystem::path>;
  std::vector<File> files;
  for (const char* name : {"source", "edge_file", "neighbor_lists"}) {
    if (nb::isinstance<nb::str>(given.attr(name))) files.push_back(field<File>(given, name));
  }
  return files;
}

ClusteringFiles read_output_files(nb::handle given) {
  const nb::object names = given.attr("files");
  ClusteringFiles files;
  read(names, "output", files.labels);
  read(names, "annotate", files.annotated);
  read(names, "describe", files.description);
  read(names, "html", files.page);
  read(names, "report", files.report);
  read(names, "certificate", files.certificate);
  read(names, "centroids", files.centroids);
  read(names, "save_edges", files.edges);
  read(names, "plot", files.plot);
  read(names, "trace", files.trace);
  return files;
}

Message::Spelling spelling_of(nb::handle given) {
  return {.option = [given](const Message::Option& option) {
    const nb::gil_scoped_acquire acquire;  // A report is written without the lock.
    return nb::cast<std::string>(given.attr("spell")(option.name, to_text(option.value)));
  }};
}

}  // namespace sonclust::python
