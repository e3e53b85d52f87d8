#include "reports.hpp"

#include <algorithm>
#include <array>
#include <ostream>
#include <utility>

#include <nlohmann/json.hpp>

#include <sonclust/version.hpp>

namespace sonclust::cli {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const Clustering& clustering) {
  return {{"status", to_string(clustering.status)},
          {"lambda", clustering.lambda},
          {"clusters", clustering.clusters},
          {"certified_rows",
           std::count(clustering.certified.begin(), clustering.certified.end(), true)},
          {"objective", clustering.objective},
          {"iterations", clustering.iterations},
          {"factorizations", clustering.factorizations},
          {"seconds", clustering.seconds},
          {"factorization_seconds", clustering.factorization_seconds},
          {"check_seconds", clustering.check_seconds},
          {"nearby_lambda", clustering.nearby_lambda ? Json(*clustering.nearby_lambda) : Json()},
          {"message", clustering.message},
          {"centroid_error", clustering.centroid_error ? Json(*clustering.centroid_error) : Json()},
          {"limit", clustering.limit ? Json(to_string(*clustering.limit)) : Json()}};
}

Json describe(const Transition& transition) {
  return {
      {"lower", transition.lower}, {"upper", transition.upper}, {"clusters", transition.clusters}};
}

Json describe(const CountChoice::Count& count) {
  return {{"clusters", count.clusters}, {"score", count.score}};
}

Json describe_graph(const Problem& problem) {
  constexpr std::array kinds{"knn", "complete", "edges", "auto"};
  const int neighbors = problem.notes.neighbors;
  return {{"kind", kinds.at(static_cast<std::size_t>(problem.graph))},
          {"neighbors", neighbors > 0 ? Json(neighbors) : Json()},
          {"metric", problem.metric == Metric::cosine ? "cosine" : "euclidean"}};
}

Json describe_imputed(const Table& table) {
  Json cells = Json::array();
  for (const auto& [point, feature, value] : table.imputed) {
    cells.push_back(
        {{"row", table.rows[point]}, {"column", table.features[feature]}, {"value", value}});
  }
  return cells;
}

Json describe_categories(const Table& table) {
  Json columns = Json::array();
  for (const auto& [column, values] : table.categories) {
    columns.push_back({{"column", column}, {"values", values}});
  }
  return columns;
}

Json seconds_by_stage(const Problem& problem, const std::vector<StageReport>& stages) {
  Json seconds{{"read", problem.read_seconds}, {"graph", problem.seconds}};
  for (const StageReport& stage : stages) seconds[stage.name] = stage.seconds;
  return seconds;
}

template <class Item>
Json describe_each(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(describe(item));
  return list;
}

void write_with_input(std::ostream& out, Json report, const Problem& problem,
                      const Console& console) {
  report["points"] = problem.model.points.rows();
  report["features"] = problem.model.points.cols();
  report["edges"] = edge_count(problem.model);
  report["graph"] = describe_graph(problem);
  report["columns"] = problem.table.features;
  report["left_out"] = problem.table.left_out;
  report["dropped_rows"] = problem.table.dropped_rows;
  report["imputed"] = describe_imputed(problem.table);
  report["categorical"] = describe_categories(problem.table);
  report["warnings"] = console.warnings();
  report["version"] = version();
  // A warning may quote a file's name, which need not be UTF-8.
  out << report.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace

void write_report(std::ostream& out, const Problem& problem, const Clustering& clustering,
                  const Console& console) {
  Json report = describe(clustering);
  if (clustering.verdict) report["verdict"] = to_string(*clustering.verdict);
  if (!clustering.outliers.empty()) {
    report["min_size"] = problem.options.min_size.value_or(1);
    report["outliers"] = std::count(clustering.outliers.begin(), clustering.outliers.end(), true);
  }
  if (const auto& choice = clustering.choice) {
    Json& chosen = report["choice"] = describe(choice->chosen);
    chosen["min_size"] = choice->min_size;
    chosen["lasts"] = {choice->lasts_from, choice->lasts_to};  // Infinity becomes null.
    chosen["runners_up"] = describe_each(choice->runners_up);
  }
  report["stages"] = seconds_by_stage(problem, clustering.stages);
  write_with_input(out, std::move(report), problem, console);
}

void write_report(std::ostream& out, const Problem& problem, const Path& path,
                  const Console& console) {
  write_with_input(out,
                   {{"status", to_string(path.status)},
                    {"seconds", path.seconds},
                    {"message", path.message},
                    {"levels", describe_each(path.levels)},
                    {"fusions", describe_each(path.fusions)},
                    {"splits", describe_each(path.splits)},
                    {"stages", seconds_by_stage(problem, path.stages)}},
                   problem, console);
}

}  // namespace sonclust::cli
