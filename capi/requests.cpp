#include "requests.hpp"

#include <algorithm>

#include <sonclust/names.hpp>

#include "boundary.hpp"

namespace sonclust::capi {
namespace {

Data read_data(const sonclust_data& given) {
  const Index rows = checked_count(given.rows, "rows");
  const Index columns = checked_count(given.columns, "columns");
  if (given.row_starts == nullptr && given.value_columns == nullptr) {
    return Matrix(rows, columns, to_vector(given.values, rows * columns, "values"));
  }
  std::vector<Index> starts = to_vector(given.row_starts, rows + 1, "row_starts");
  if (starts.front() != 0 || !std::ranges::is_sorted(starts)) {
    throw InputError("row_starts must begin at 0, and never fall");
  }
  const Index entries = starts.back();
  return SparseMatrix{columns, std::move(starts),
                      to_vector(given.value_columns, entries, "value_columns"),
                      to_vector(given.values, entries, "values")};
}

/// The arrays that have an entry for each row or column.
void read_about_data(const sonclust_request& given, Index rows, Index columns, Request& request) {
  if (given.weights != nullptr) request.weights = to_vector(given.weights, rows, "weights");
  if (given.column_weights != nullptr || given.categorical != nullptr) {
    request.columns.resize(columns);
  }
  for (Index k = 0; k < std::ssize(request.columns); ++k) {
    if (given.column_weights != nullptr) request.columns[k].weight = given.column_weights[k];
    if (given.categorical != nullptr) request.columns[k].is_categorical = given.categorical[k] != 0;
  }
  if (given.neighbor_lists == nullptr && given.list_length == 0) return;
  const Index length = given.list_length;
  if (length < 1) throw InputError(Message("list_length must be at least 1, but is {}", length));
  const auto lists = view(given.neighbor_lists, rows * length, "neighbor_lists");
  for (auto list = lists.begin(); list != lists.end(); list += length) {
    request.neighbor_lists.emplace_back(list, list + length);
  }
}

ClusterOptions read_solving(const sonclust_request& given) {
  ClusterOptions solving;
  solving.method = choose(given.solver, names_of(Method{}), "solver");
  solving.test = choose(given.test, names_of(Test{}), "test");
  solving.precision = choose(given.precision, names_of(Precision{}), "precision");
  solving.threads = given.threads;
  solving.assign = given.assign != 0;
  set_unless_zero(solving.min_size, given.min_size);
  set_unless_zero(solving.time_limit, given.time_limit);
  set_unless_zero(solving.max_iterations, given.max_iterations);
  if (given.may_continue != nullptr) {
    solving.progress = [call = given.may_continue, context = given.context](const Progress&) {
      return call(context) != 0;
    };
  }
  return solving;
}

Request read_request(const sonclust_request& given) {
  Request request;
  if (given.has_lambda != 0 || given.lambda != 0) request.lambda = given.lambda;
  if (given.has_phi != 0 || given.phi != 0) request.phi = given.phi;
  set_unless_zero(request.clusters, given.clusters);
  set_unless_zero(request.max_clusters, given.max_clusters);
  set_unless_zero(request.neighbors, given.neighbors);
  if (given.lambdas != nullptr || given.lambda_count != 0) {
    request.lambdas = to_vector(given.lambdas, given.lambda_count, "lambdas");
  }
  if (given.edges != nullptr || given.edge_count != 0) {
    std::vector<Edge>& edges = request.edges.emplace();
    for (const auto& [i, j, weight] : view(given.edges, given.edge_count, "edges")) {
      edges.push_back({i, j, weight});
    }
  }
  request.impute = given.impute != 0;
  request.drop_incomplete = given.drop_incomplete != 0;
  request.standardize = given.standardize != 0;
  request.density_weights = given.density_weights != 0;
  request.ranges = given.ranges != 0;
  request.grid_width = given.grid_width;
  if (given.reweight != 0) request.reweight = given.reweight > 0;
  request.metric = choose(given.metric, names_of(Metric{}), "metric");
  if (given.graph != nullptr) request.graph = choose(given.graph, names_of(GraphKind{}), "graph");
  request.solving = read_solving(given);
  return request;
}

}  // namespace

Inputs::Inputs(const sonclust_data* given_data, const sonclust_request* given_request) {
  const auto options = read_struct(given_request, "request");
  request = read_request(options);
  if (options.certificate != nullptr) certificate = options.certificate;
  if (given_data == nullptr) return;
  const auto table = read_struct(given_data, "data");
  data = read_data(table);
  read_about_data(options, table.rows, table.columns, request);
}

}  // namespace sonclust::capi
