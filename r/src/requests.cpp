#include "requests.hpp"

#include <iterator>

#include <sonclust/names.hpp>

namespace sonclust::r {
namespace {

template <class Value>
void read_named(const Record& options, const char* name, Value& value) {
  if (options.has(name)) value = choose(name, options.get<std::string>(name), names_of(Value{}));
}

ClusterOptions read_solving(const Record& options) {
  ClusterOptions solving;
  read_named(options, "solver", solving.method);
  read_named(options, "test", solving.test);
  read_named(options, "precision", solving.precision);
  options.read("plain", solving.plain);
  options.read("max_iterations", solving.max_iterations);
  options.read("time_limit", solving.time_limit);
  options.read("threads", solving.threads);
  options.read("min_size", solving.min_size);
  options.read("size_by_weight", solving.size_by_weight);
  options.read("assign", solving.assign);
  return solving;
}

std::vector<Edge> read_graph(const Record& graph) {
  const auto from = graph.get<std::vector<int>>("i");
  const auto to = graph.get<std::vector<int>>("j");
  const auto weights = graph.get<std::vector<double>>("x");
  std::vector<Edge> edges;
  for (std::size_t e = 0; e < from.size(); ++e) {
    edges.push_back({from[e] - 1, to.at(e) - 1, weights.at(e)});
  }
  return edges;
}

Request read_request(const Record& options) {
  Request request{.solving = read_solving(options)};
  options.read("lambda", request.lambda);
  options.read("clusters", request.clusters);
  options.read("lambdas", request.lambdas);
  options.read("max_clusters", request.max_clusters);
  options.read("weights", request.weights);
  options.read("impute", request.impute);
  options.read("drop_incomplete", request.drop_incomplete);
  options.read("standardize", request.standardize);
  options.read("density_weights", request.density_weights);
  options.read("knn", request.neighbors);
  options.read("phi", request.phi);
  options.read("reweight", request.reweight);
  options.read("ranges", request.ranges);
  options.read("describe", request.describe);
  options.read("stability", request.stability);
  if (options.has("seed")) request.seed = options.get<int>("seed");
  options.read("grid_width", request.grid_width);
  read_named(options, "metric", request.metric);
  if (options.has("graph")) read_named(options, "graph", request.graph.emplace());
  if (options.has("edges")) request.edges = read_graph(options.part("edges"));
  request.edges_are_matrix = true;
  return request;
}

TableOptions read_table_options(const Record& options, const Request& request) {
  TableOptions table = options_for(request, {});
  options.read("columns", table.columns);
  options.read("ignore", table.ignore);
  options.read("categorical", table.categorical);
  options.read("missing", table.missing);
  options.read("weight_column", table.weights);
  table.impute = request.impute;
  table.drop_incomplete = request.drop_incomplete;
  for (const Record& one : options.parts("column_weights")) {
    table.column_weights.emplace_back(one.get<std::string>("name"), one.get<double>("weight"));
  }
  return table;
}

/// The caller's edges are between all rows, and the table may have dropped some.
void adopt(Table table, Inputs& inputs) {
  Request& request = inputs.request = request_for(table, std::move(inputs.request));
  inputs.notices = std::move(table.notices);
  if (request.edges) {
    EdgeList list = make_edges(*request.edges, table, request.edges_are_matrix);
    request.edges = std::move(list.edges);
    std::ranges::move(list.notices, std::back_inserter(inputs.notices));
  }
  inputs.data = take_data(table);
  inputs.table = std::move(table);
}

}  // namespace

std::vector<FrameColumn> read_frame(const Record& source) {
  std::vector<FrameColumn> frame;
  for (const Record& column : source.parts("frame")) {
    FrameColumn& made = frame.emplace_back();
    column.read("name", made.name);
    column.read("type", made.type);
    if (TYPEOF(column["cells"]) == STRSXP) {
      made.cells = column.get<std::vector<std::string>>("cells");
    } else {
      made.cells = column.get<std::vector<double>>("cells");
    }
  }
  return frame;
}

SparseMatrix read_sparse(const Record& source) {
  const auto starts = source.get<std::vector<int>>("starts");
  return {source.get<int>("width"), std::vector<Index>(starts.begin(), starts.end()),
          source.get<std::vector<int>>("columns"), source.get<std::vector<double>>("values")};
}

Inputs read_inputs(const Record& given, Interrupts& interrupts) {
  const Record options = given.part("options");
  Inputs inputs{read_request(options)};
  inputs.request.solving.progress = [&](const Progress&) { return interrupts.may_continue(); };
  if (!given.has("source")) return inputs;
  const Record source = given.part("source");
  if (source.has("frame")) {
    adopt(make_table(read_frame(source), read_table_options(options, inputs.request)), inputs);
    return inputs;
  }
  inputs.data = read_sparse(source);
  for (std::string& name : source.get<std::vector<std::string>>("column_names")) {
    inputs.request.columns.push_back({std::move(name)});
  }
  return inputs;
}

}  // namespace sonclust::r
