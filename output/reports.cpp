#include <algorithm>
#include <ostream>
#include <utility>

#include <nlohmann/json.hpp>

#include <sonclust/names.hpp>
#include <sonclust/result_files.hpp>
#include <sonclust/version.hpp>

namespace sonclust {
namespace {

using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json describe(const Clustering& clustering) {
  Json failed = Json::array();
  for (const auto& [route, reason] : clustering.failed_routes) {
    failed.push_back({{"route", to_string(route)}, {"reason", reason}});
  }
  Json fields{{"status", to_string(clustering.status)},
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
              {"nearby_lambda", or_null(clustering.nearby_lambda)},
              {"message", clustering.message},
              {"centroid_error", or_null(clustering.centroid_error)},
              {"limit", clustering.limit ? Json(to_string(*clustering.limit)) : Json()},
              {"route", to_string(clustering.route)},
              {"failed_routes", failed},
              {"method", clustering.method},
              {"admm_steps", clustering.admm_steps}};
  // Infinity becomes null.
  if (const auto& range = clustering.range)
    fields["range"] = {{"from", range->from}, {"to", range->to}};
  if (const auto shift = clustering.nearby_shift) fields["nearby_table"] = {{"shift", *shift}};
  return fields;
}

Json describe(const Transition& transition) {
  return {
      {"lower", transition.lower}, {"upper", transition.upper}, {"clusters", transition.clusters}};
}

Json describe(const CountChoice::Count& count) {
  return {{"clusters", count.clusters}, {"score", count.score}};
}

Json describe(const Description::Influence& influence) {
  return {
      {"column", influence.column}, {"share", influence.share}, {"explained", influence.explained}};
}

Json describe(const Notice& notice, const Message::Spelling& spelling) {
  return {{"code", notice.code},
          {"text", notice.message.text(spelling)},
          {"rows", notice.rows},
          {"column", or_null(notice.column)},
          {"option", or_null(notice.option)},
          {"is_warning", notice.is_warning}};
}

Json describe_graph(const Prepared& prepared) {
  return {{"kind", name_of(prepared.graph)},
          {"neighbors", prepared.neighbors > 0 ? Json(prepared.neighbors) : Json()},
          {"metric", name_of(prepared.metric)}};
}

Json describe_imputed(const Table& table, const Prepared& prepared) {
  Json cells = Json::array();
  for (const auto& [point, feature, value] : prepared.imputed) {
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

Json seconds_by_stage(const Provenance& from, const Prepared& prepared,
                      const std::vector<StageReport>& stages) {
  Json seconds{{"read", from.seconds}, {"graph", prepared.seconds}};
  for (const StageReport& stage : stages) seconds[stage.name] = stage.seconds;
  return seconds;
}

template <class Item>
Json describe_each(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(describe(item));
  return list;
}

void write_with_input(std::ostream& out, Json report, const Provenance& from,
                      const Prepared& prepared, std::span<const Notice> of_result) {
  const Table& table = from.table;
  report["points"] = prepared.model.points.rows();
  report["features"] = prepared.model.points.cols();
  report["edges"] = edge_count(prepared.model);
  report["graph"] = describe_graph(prepared);
  report["columns"] = table.features;
  report["left_out"] = table.left_out;
  report["dropped_rows"] = table.dropped_rows;
  report["imputed"] = describe_imputed(table, prepared);
  report["categorical"] = describe_categories(table);
  Json warnings = Json::array();
  Json notices = Json::array();
  for (const Notice& notice : from.notices) {
    if (notice.is_warning) warnings.push_back(notice.message.text(from.spelling));
    notices.push_back(describe(notice, from.spelling));
  }
  for (const Notice& notice : of_result) notices.push_back(describe(notice, from.spelling));
  report["warnings"] = std::move(warnings);
  report["notices"] = std::move(notices);
  report["version"] = version();
  // A warning may quote a file's name, which need not be UTF-8.
  out << report.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace

void write_report(std::ostream& out, const Provenance& from, const Fit& fitted) {
  const Clustering& clustering = fitted.clustering;
  Json report = describe(clustering);
  report["sizes"] = cluster_sizes(clustering);
  report["reweighted"] = fitted.is_reweighted;
  if (fitted.breaks) report["breaks"] = *fitted.breaks;
  if (clustering.verdict) report["verdict"] = to_string(*clustering.verdict);
  if (!clustering.outliers.empty()) {
    report["min_size"] =
        clustering.choice ? clustering.choice->min_size : from.request.solving.min_size.value_or(1);
    report["outliers"] = std::count(clustering.outliers.begin(), clustering.outliers.end(), true);
    report["strays"] = stray_clusters(clustering);
  }
  if (!clustering.groups.empty()) {
    std::vector<int> sizes(std::ranges::max(clustering.groups) + 1);
    for (const int group : clustering.groups) ++sizes[group];
    report["groups"] = {{"sizes", sizes}, {"proved", false}};
  }
  if (const auto& choice = clustering.choice) {
    Json& chosen = report["choice"] = describe(choice->chosen);
    chosen["min_size"] = choice->min_size;
    chosen["lasts"] = {choice->lasts_from, choice->lasts_to};  // Infinity becomes null.
    chosen["lasts_is_estimate"] = true;
    chosen["runners_up"] = describe_each(choice->runners_up);
  }
  if (const auto& stability = fitted.stability) {
    report["stability"] = {{"refits", stability->refits},     {"seed", from.request.seed},
                           {"clusters", stability->clusters}, {"jaccard", stability->jaccard},
                           {"seconds", stability->seconds},   {"proved", false}};
  }
  if (fitted.description)
    report["deciding_columns"] = describe_each(fitted.description->influences);
  report["stages"] = seconds_by_stage(from, fitted, clustering.stages);
  write_with_input(out, std::move(report), from, fitted, clustering.notices);
}

void write_report(std::ostream& out, const Provenance& from, const PathFit& fitted) {
  const Path& path = fitted.path;
  write_with_input(out,
                   {{"status", to_string(path.status)},
                    {"seconds", path.seconds},
                    {"message", path.message},
                    {"levels", describe_each(path.levels)},
                    {"fusions", describe_each(path.fusions)},
                    {"splits", describe_each(path.splits)},
                    {"stages", seconds_by_stage(from, fitted, path.stages)}},
                   from, fitted, path.notices);
}

}  // namespace sonclust
