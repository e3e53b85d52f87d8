#include <algorithm>

#include <sonclust/names.hpp>
#include <sonclust/predictor.hpp>
#include <sonclust/result_files.hpp>
#include <sonclust/tree.hpp>

#include "calls.hpp"
#include "description.hpp"
#include "requests.hpp"

namespace sonclust::r {
namespace {

cpp11::sexp describe_notices(std::vector<Notice> first, const std::vector<Notice>& later) {
  first.insert(first.end(), later.begin(), later.end());
  return list_of(first, [](const Notice& notice) { return to_r(notice); });
}

cpp11::sexp describe_range(const std::optional<LambdaRange>& range) {
  return range ? to_r(std::vector{range->from, range->to}) : cpp11::sexp();
}

cpp11::sexp describe_level(const Clustering& level) {
  return record({{"status", to_string(level.status)},
                 {"lambda", level.lambda},
                 {"clusters", level.clusters},
                 {"labels", from_one(level.labels)},
                 {"range", describe_range(level.range)}});
}

cpp11::sexp describe_feature(const Feature& feature) {
  return record({{"name", feature.name},
                 {"column", static_cast<int>(feature.column)},
                 {"category", feature.category},
                 {"centre", feature.centre},
                 {"spread", feature.spread}});
}

cpp11::sexp describe_column(const Column& column) {
  return record({{"name", column.name},
                 {"is_categorical", column.is_categorical},
                 {"categories", column.categories},
                 {"missing", column.missing}});
}

cpp11::sexp describe_sparse(const std::optional<SparseMatrix>& matrix) {
  if (!matrix) return {};
  return record({{"width", static_cast<int>(matrix->cols)},
                 {"starts", std::vector<int>(matrix->starts.begin(), matrix->starts.end())},
                 {"columns", matrix->columns},
                 {"values", matrix->values}});
}

/// What plots and predict_rows() need.
cpp11::sexp describe_model(const Table& table, const Prepared& prepared) {
  return record({{"rows", from_one(table.rows)},
                 {"points", prepared.model.points},
                 {"sparse_rows", describe_sparse(prepared.sparse_rows)},
                 {"metric", name_of(prepared.metric)},
                 {"features", list_of(prepared.features, describe_feature)},
                 {"columns", list_of(table.columns, describe_column)},
                 {"data_columns", static_cast<int>(prepared.data_columns)}});
}

cpp11::sexp describe_transition(const Transition& change) {
  return record({{"lower", change.lower}, {"upper", change.upper}, {"clusters", change.clusters}});
}

Predictor read_predictor(const Record& model, std::vector<int> labels) {
  std::vector<Feature> features;
  for (const Record& one : model.parts("features")) {
    features.push_back({one.get<std::string>("name"), one.get<int>("column"),
                        one.get<std::optional<double>>("category"), one.get<double>("centre"),
                        one.get<double>("spread")});
  }
  return {model.has("sparse_rows") ? Data(read_sparse(model.part("sparse_rows")))
                                   : Data(model.get<Matrix>("points")),
          std::move(labels), choose("metric", model.get<std::string>("metric"), names_of(Metric{})),
          std::move(features), model.get<int>("data_columns")};
}

std::vector<Column> read_columns(const Record& model) {
  std::vector<Column> columns;
  for (const Record& one : model.parts("columns")) {
    Column& column = columns.emplace_back();
    one.read("name", column.name);
    one.read("is_categorical", column.is_categorical);
    one.read("categories", column.categories);
    one.read("missing", column.missing);
  }
  return columns;
}

}  // namespace

cpp11::sexp fit_request(const Record& given) {
  Interrupts interrupts;
  Provenance from;
  Fit fitted;
  Outputs outputs({});
  add_files(outputs, {.certificate = given.get<std::string>("certificate")}, from, fitted);

  Inputs inputs = read_inputs(given, interrupts);
  fitted = interrupts.run([&] { return fit(std::move(inputs.data.value()), inputs.request); });
  from.table = inputs.table ? std::move(*inputs.table) : describe_matrix(fitted);
  if (fitted.is_complete) outputs.write();

  const Clustering& level = fitted.clustering;
  return record({{"level", describe_level(level)},
                 {"certified_rows", level.certified},
                 {"outliers", level.outliers},
                 {"groups", from_one(level.groups)},
                 {"centers", fitted.restore ? fitted.restore(level.centroids) : level.centroids},
                 {"centroid_error", level.centroid_error},
                 {"nearby_shift", level.nearby_shift},
                 {"objective", level.objective},
                 {"is_chosen", level.choice.has_value()},
                 {"breaks", fitted.breaks ? from_one(*fitted.breaks) : cpp11::sexp()},
                 {"graph", name_of(fitted.graph)},
                 {"left_out", from.table.left_out},
                 {"stability", describe_stability(fitted)},
                 {"description", describe_clusters(fitted)},
                 {"model", describe_model(from.table, fitted)},
                 {"notices", describe_notices(std::move(inputs.notices), fitted.notices)}});
}

cpp11::sexp fit_path_request(const Record& given) {
  Interrupts interrupts;
  PathFit fitted;
  Outputs outputs({});
  Inputs inputs = read_inputs(given, interrupts);
  if (inputs.request.ranges) {
    inputs.request.on_range =
        add_certificate(outputs, given.get<std::string>("certificate"), fitted);
  }
  fitted = interrupts.run([&] { return fit_path(std::move(inputs.data.value()), inputs.request); });
  const Table table = inputs.table ? std::move(*inputs.table) : describe_matrix(fitted);
  if (fitted.is_complete) outputs.write();

  const Path& path = fitted.path;
  const Tree tree = make_tree(fitted.model, path);
  const auto centroids_of = [](const Clustering& level) { return to_r(level.centroids); };
  return record({{"status", to_string(path.status)},
                 {"levels", list_of(path.levels, describe_level)},
                 {"centers", list_of(path.levels, centroids_of)},
                 {"fusions", list_of(path.fusions, describe_transition)},
                 {"splits", list_of(path.splits, describe_transition)},
                 {"linkage", tree.linkage},
                 {"scaled_linkage", tree.scaled_linkage},
                 {"bridged", tree.bridged},
                 {"linkage_warning", tree.warning},
                 {"graph", name_of(fitted.graph)},
                 {"left_out", table.left_out},
                 {"model", describe_model(table, fitted)},
                 {"notices", describe_notices(std::move(inputs.notices), fitted.notices)}});
}

cpp11::sexp verify_request(const Record& given) {
  Interrupts interrupts;
  Inputs inputs = read_inputs(given, interrupts);
  auto labels = given.get<std::optional<std::vector<int>>>("labels");
  if (const auto& table = inputs.table;
      table && labels && labels->size() == table->rows.size() + table->dropped_rows.size()) {
    std::vector<int> kept;
    for (const int row : table->rows) kept.push_back((*labels)[row]);
    labels = std::move(kept);
  }
  const Requirements required{.labels = labels, .whole = given.get<bool>("whole")};
  const Verification verdict = interrupts.run([&] {
    return verify_file(given.get<std::string>("file"), std::move(inputs.data), inputs.request,
                       required);
  });
  return record(
      {{"accepted", verdict.accepted},
       {"proved", verdict.proved},
       {"reason", verdict.objection},
       {"statement", list_of(verdict.statement, [](const Message& one) { return to_r(one); })}});
}

cpp11::sexp predict_rows(const Record& given) {
  const Record model = given.part("model");
  const Record source = given.part("source");
  const Predictor predictor = read_predictor(model, given.get<std::vector<int>>("labels"));
  const Data rows = source.has("frame")    ? match_columns(read_frame(source), read_columns(model))
                    : source.has("matrix") ? Data(source.get<Matrix>("matrix"))
                                           : Data(read_sparse(source));
  return from_one(predictor.predict(rows, given.get<int>("threads")));
}

}  // namespace sonclust::r
