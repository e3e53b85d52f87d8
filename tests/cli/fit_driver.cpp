// The C++ front end of test_front_ends.py. It reads a request as JSON on standard input, calls
// fit() through the public headers alone, and prints the result as JSON.

#include <exception>
#include <iostream>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include <sonclust/fit.hpp>
#include <sonclust/names.hpp>

namespace {

using namespace sonclust;
using Json = nlohmann::json;

Matrix read_cells(const Json& rows) {
  Matrix cells(std::ssize(rows), std::ssize(rows.at(0)));
  for (Index i = 0; i < cells.rows(); ++i) {
    for (Index k = 0; k < cells.cols(); ++k) {
      const Json& cell = rows[i][k];
      cells(i, k) = cell.is_null() ? std::numeric_limits<double>::quiet_NaN() : cell.get<double>();
    }
  }
  return cells;
}

template <class Value>
void read(const Json& given, const char* name, std::optional<Value>& value) {
  if (given.contains(name)) value = given[name].get<Value>();
}

template <class Value>
std::optional<Value> named(const Json& given, const char* option) {
  for (const auto& [name, value] : names_of(Value{})) {
    if (given.value(option, "") == name) return value;
  }
  return std::nullopt;
}

Request read_request(const Json& given) {
  Request request;
  read(given, "lambda", request.lambda);
  read(given, "clusters", request.clusters);
  read(given, "min_size", request.solving.min_size);
  read(given, "reweight", request.reweight);
  read(given, "knn", request.neighbors);
  for (const Json& column : given.at("columns")) {
    request.columns.push_back({column.at("name"), column.contains("categories"),
                               column.value("categories", std::vector<std::string>())});
  }
  request.weights = given.value("weights", request.weights);
  request.impute = given.value("impute", false);
  request.drop_incomplete = given.value("drop_incomplete", false);
  request.standardize = given.value("standardize", false);
  request.density_weights = given.value("density_weights", false);
  request.graph = named<GraphKind>(given, "graph");
  request.metric = named<Metric>(given, "metric").value_or(request.metric);
  request.solving.method = named<Method>(given, "solver").value_or(request.solving.method);
  if (given.contains("edges")) {
    std::vector<Edge>& edges = request.edges.emplace();
    for (const Json& edge : given["edges"]) edges.push_back({edge[0], edge[1], edge[2]});
  }
  return request;
}

Json describe(const Fit& fitted) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  Json notices = Json::array();
  for (const Notice& notice : fitted.notices) {
    notices.push_back({{"code", notice.code},
                       {"rows", notice.rows},
                       {"column", or_null(notice.column)},
                       {"option", or_null(notice.option)}});
  }
  const Clustering& result = fitted.clustering;
  return {{"labels", fitted.labels},
          {"notices", notices},
          {"status", to_string(result.status)},
          {"lambda", result.lambda},
          {"route", to_string(result.route)},
          {"method", result.method}};
}

}  // namespace

int main() try {
  const Json given = Json::parse(std::cin);
  std::cout << describe(fit(read_cells(given.at("cells")), read_request(given))) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
