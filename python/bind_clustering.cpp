// Each function takes a Request of _request.py, and returns the fields of its result.

#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <sstream>

#include <sonclust/names.hpp>
#include <sonclust/output_file.hpp>
#include <sonclust/page.hpp>
#include <sonclust/plot.hpp>
#include <sonclust/predictor.hpp>
#include <sonclust/tree.hpp>

#include "convert.hpp"
#include "records.hpp"
#include "requests.hpp"

namespace sonclust::python {
namespace {

using Names = std::vector<std::string>;

void append(nb::list& list, std::span<const Notice> notices, const Message::Spelling& spelling) {
  for (const Notice& notice : notices) {
    list.append(nb::make_tuple(notice.code, to_text(notice.message.text(spelling)),
                               nb::tuple(nb::cast(notice.rows)), notice.column, notice.option,
                               notice.is_warning));
  }
}

nb::list describe_notices(std::span<const Notice> first, std::span<const Notice> later,
                          nb::handle given) {
  nb::list list;
  append(list, first, spelling_of(given));
  append(list, later, spelling_of(given));
  return list;
}

std::string joined(std::span<const Notice> notices, nb::handle given) {
  std::string text;
  for (const Notice& notice : notices) {
    text += (text.empty() ? "" : "; ") + notice.message.text(spelling_of(given));
  }
  return text;
}

nb::object describe(const LambdaRange& range) { return nb::make_tuple(range.from, range.to); }

/// The fields of a Level of _path.py.
nb::dict describe(const Clustering& clustering, const Prepared& prepared, nb::handle given) {
  nb::dict fields;
  fields["status"] = to_string(clustering.status);
  fields["lam"] = clustering.lambda;
  fields["n_clusters"] = clustering.clusters;
  fields["labels"] = to_array(clustering.labels);
  fields["certified_rows"] = to_array(clustering.certified);
  fields["cluster_centers"] =
      to_array(prepared.restore ? prepared.restore(clustering.centroids) : clustering.centroids);
  fields["objective"] = clustering.objective;
  fields["iterations"] = clustering.iterations;
  fields["message"] = joined(clustering.notices, given);
  fields["centroid_error"] = clustering.centroid_error;
  fields["route"] = to_string(clustering.route);
  fields["method"] = clustering.method;
  fields["range"] = clustering.range ? describe(*clustering.range) : nb::none();
  fields["nearby_shift"] = clustering.nearby_shift;
  return fields;
}

nb::list describe(const std::vector<Transition>& transitions) {
  nb::list rows;
  for (const auto& [lower, upper, clusters] : transitions) {
    rows.append(nb::make_tuple(lower, upper, clusters));
  }
  return rows;
}

nb::object describe(const std::optional<CountChoice>& choice) {
  if (!choice) return nb::none();
  nb::list runners_up;
  for (const auto& [clusters, score] : choice->runners_up) {
    runners_up.append(nb::make_tuple(clusters, score));
  }
  return nb::make_tuple(choice->chosen.clusters, choice->chosen.score, choice->min_size,
                        nb::make_tuple(choice->lasts_from, choice->lasts_to), runners_up);
}

/// What became of the rows and columns. Rows are those of the caller's data.
void describe_input(const Table& table, const Prepared& prepared, nb::dict& fields) {
  const std::vector<int>& rows = table.rows;
  nb::list features;
  for (const auto& [name, column, category, centre, spread] : prepared.features) {
    features.append(nb::make_tuple(name, column, category, centre, spread));
  }
  nb::list columns;
  for (const Column& column : table.columns) {
    columns.append(
        nb::make_tuple(column.name, column.is_categorical, column.categories, column.missing));
  }
  nb::list imputed;
  for (const auto& [point, feature, value] : prepared.imputed) {
    imputed.append(nb::make_tuple(rows[point], prepared.features[feature].name, value));
  }
  fields["rows"] = to_array(rows);
  fields["data_rows"] = rows.size() + table.dropped_rows.size();
  fields["data_columns"] = prepared.data_columns;
  fields["features"] = features;
  fields["columns"] = columns;
  fields["imputed"] = imputed;
  fields["names"] = table.names;
  fields["left_out"] = table.left_out;
  fields["graph"] = name_of(prepared.graph);
  fields["sparse_rows"] = nb::none();
  if (const auto& sparse = prepared.sparse_rows) {
    fields["sparse_rows"] = nb::make_tuple(sparse->cols, to_array(sparse->starts),
                                           to_array(sparse->columns), to_array(sparse->values));
  }
}

/// The observer takes the fields of a ClusterIteration of _observer.py, and says whether to go on.
void add_observer(nb::handle observer, Unlocked& unlocked, ClusterOptions& solving) {
  const auto goes_on = std::make_shared<bool>(true);
  solving.trace_points = true;
  solving.progress = [goes_on, before = solving.progress](const Progress& progress) {
    return *goes_on && before(progress);
  };
  solving.trace = [goes_on, observer, &unlocked, before = solving.trace](const TraceRow& row) {
    if (before) before(row);
    if (!*goes_on || !row.point) return;
    unlocked.call_python([&] {
      *goes_on = false;  // Unless it returns.
      *goes_on =
          nb::cast<bool>(observer(row.iteration, to_array(row.point->x), to_array(row.point->delta),
                                  row.gap, row.mu, row.step, row.candidates, row.seconds));
    });
  };
}

nb::list to_texts(std::span<const std::string> texts) {
  nb::list converted;
  for (const std::string& text : texts) converted.append(to_text(text));
  return converted;
}

/// A dictionary of arrays, and of lists of texts.
nb::dict describe(const std::vector<ResultColumn>& table) {
  const auto convert = []<class Cell>(const std::vector<Cell>& cells) -> nb::object {
    if constexpr (std::same_as<Cell, std::string>) {
      return to_texts(cells);
    } else {
      return to_array(cells);
    }
  };
  nb::dict columns;
  for (const auto& [name, cells] : table) columns[to_text(name)] = std::visit(convert, cells);
  return columns;
}

/// The fields of a Page of _description.py.
nb::tuple describe(Page page) {
  return nb::make_tuple(to_text(page.title), to_texts(page.html),
                        to_texts(page.layout.feature_names), to_texts(page.layout.row_names),
                        to_texts(page.columns), to_array(std::move(page.values)));
}

/// What the clusters are like, and how stable they are.
void describe_clusters(const Provenance& from, const Fit& fitted, nb::dict& fields) {
  for (const char* name : {"stability", "jaccard", "description"}) fields[name] = nb::none();
  if (const auto& stability = fitted.stability) {
    fields["stability"] = to_array(stability->rows);
    fields["jaccard"] = to_array(stability->jaccard);
  }
  nb::list influences;
  fields["deciding_columns"] = influences;
  if (!fitted.description) return;
  for (const Description::Influence& one : fitted.description->influences) {
    influences.append(nb::make_tuple(to_text(one.column), one.share, one.explained));
  }
  nb::list lines;
  for (const Message& line : description_lines(from, fitted))
    lines.append(to_text(line.text(from.spelling)));
  fields["description"] = nb::make_tuple(describe(description_table(from, fitted)), lines,
                                         describe(make_page(from, fitted)));
}

nb::dict fit_request(nb::handle given) {
  Unlocked unlocked;
  Provenance from{{}, {}, field<std::string>(given, "title")};
  Fit fitted;
  Clustering& clustering = fitted.clustering;
  const ClusteringFiles files = read_output_files(given);
  Outputs outputs(read_input_files(given));
  add_files(outputs, files, from, fitted);

  const auto start = std::chrono::steady_clock::now();
  Inputs inputs = read_inputs(given, unlocked);
  from.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  from.request = std::move(inputs.request);
  from.notices = std::move(inputs.notices);
  from.request.on_notice = [&](const Notice& notice) { from.notices.push_back(notice); };
  if (files.trace) {
    from.request.solving.trace = [&](const TraceRow& row) {
      from.trace.emplace_back(row).point.reset();
    };
  }
  const nb::object observer = given.attr("observer");
  if (!observer.is_none()) add_observer(observer, unlocked, from.request.solving);
  fitted = unlocked.run([&] { return fit(std::move(inputs.data.value()), from.request); });

  from.table = inputs.table ? std::move(*inputs.table) : describe_matrix(fitted);
  if (const nb::object original = given.attr("original"); !original.is_none()) {
    from.table.original = original_of(read_frame(original));
  }
  from.spelling = spelling_of(given);
  from.check = field<std::string>(given, "check");
  if (auto notice = keep_writable(outputs, fitted)) from.notices.push_back(std::move(*notice));
  {
    const nb::gil_scoped_release release;
    outputs.write();
  }

  nb::list failed_routes;
  for (const auto& [route, reason] : clustering.failed_routes) {
    failed_routes.append(nb::make_tuple(to_string(route), reason));
  }
  nb::dict fields;
  describe_input(from.table, fitted, fields);
  describe_clusters(from, fitted, fields);
  fields["level"] = describe(clustering, fitted, given);
  fields["notices"] = describe_notices(from.notices, clustering.notices, given);
  fields["choice"] = describe(clustering.choice);
  fields["outliers"] = to_array(clustering.outliers);
  fields["groups"] = to_array(clustering.groups);
  fields["failed_routes"] = failed_routes;
  fields["breaks"] = fitted.breaks ? to_array(*fitted.breaks) : nb::none();
  fields["reweighted"] = fitted.is_reweighted;
  const PlotOptions layout = plot_options(from, fitted);
  fields["layout"] = nb::make_tuple(layout.is_signal, layout.grid_width, to_array(layout.places));
  fields["nearby_lam"] = clustering.nearby_lambda;
  fields["centroids"] = to_array(std::move(clustering.centroids));
  fields["model"] = to_dict(std::move(fitted.model));
  fields["proof"] = to_dict(std::move(clustering.proof));
  return fields;
}

nb::dict fit_path_request(nb::handle given) {
  Unlocked unlocked;
  PathFit fitted;
  Outputs outputs(read_input_files(given));
  RangeSink write_range = add_certificate(outputs, read_output_files(given).certificate, fitted);
  Inputs inputs = read_inputs(given, unlocked);
  inputs.request.on_range = std::move(write_range);
  fitted = unlocked.run([&] { return fit_path(std::move(inputs.data.value()), inputs.request); });
  if (auto notice = keep_writable(outputs, fitted)) inputs.notices.push_back(std::move(*notice));
  outputs.write();
  const Path& path = fitted.path;
  const Tree tree = unlocked.run([&] { return make_tree(fitted.model, path); });

  nb::list levels;
  for (const Clustering& level : path.levels) levels.append(describe(level, fitted, given));
  nb::dict fields;
  fields["status"] = to_string(path.status);
  fields["levels"] = levels;
  fields["fusions"] = describe(path.fusions);
  fields["splits"] = describe(path.splits);
  fields["message"] = joined(path.notices, given);
  fields["linkage"] = to_array(tree.linkage);
  fields["scaled_linkage"] = to_array(tree.scaled_linkage);
  fields["bridged"] = to_array(tree.bridged);
  fields["linkage_warning"] = tree.warning;
  fields["notices"] = describe_notices(inputs.notices, fitted.notices, given);
  return fields;
}

Certificate read_record(nb::handle record) {
  return {read_model(record.attr("model")), read_proof(record)};
}

/// `record` is a Certificate, or the name of a file of ranges.
nb::tuple verify_request(nb::handle given, nb::handle record,
                         const std::optional<Array<int, 1>>& labels, bool whole,
                         bool chosen_count) {
  Unlocked unlocked;
  std::filesystem::path file;
  const bool is_file = nb::try_cast(record, file);
  const Certificate certificate = is_file ? Certificate() : read_record(record);
  Inputs inputs = read_inputs(given, unlocked);
  Requirements required{.whole = whole, .chosen_count = chosen_count};
  if (labels) required.labels = std::span(labels->data(), labels->size());
  std::vector<int> of_table;
  if (const auto& table = inputs.table;
      table && labels && labels->size() == table->rows.size() + table->dropped_rows.size()) {
    for (const int row : table->rows) of_table.push_back(labels->data()[row]);
    required.labels = of_table;
  }
  const Verification verdict = unlocked.run([&] {
    return is_file ? verify_file(file, std::move(inputs.data), inputs.request, required)
                   : verify_fit(certificate, std::move(inputs.data), inputs.request, required);
  });
  nb::list ranges;
  for (const auto& [range, clusters] : verdict.ranges)
    ranges.append(nb::make_tuple(range.from, range.to, clusters));
  std::string statement;
  for (const Message& sentence : verdict.statement) {
    statement += (statement.empty() ? "" : "\n") + sentence.text(spelling_of(given));
  }
  return nb::make_tuple(
      verdict.accepted, to_array(verdict.proved), verdict.objection.text(spelling_of(given)),
      statement, verdict.graph ? nb::cast(name_of(*verdict.graph)) : nb::none(), nb::tuple(ranges));
}

void save_certificate(nb::handle record, const std::filesystem::path& path) {
  const Certificate certificate = read_record(record);
  const nb::gil_scoped_release release;
  OutputFile file(path);
  write_certificate(file.stream(), certificate.model, certificate.proof);
  file.commit();
}

/// None for a file of ranges, which is read no further than the first.
nb::object load_certificate(const std::filesystem::path& path) {
  struct HasRanges : std::exception {};
  Certificate certificate;
  try {
    certificate = Unlocked().run([&] {
      return read_certificate(path, [](const Model&, const RangeProof&) { throw HasRanges(); });
    });
  } catch (const HasRanges&) {
    return nb::none();
  }
  return nb::make_tuple(to_dict(std::move(certificate.model)),
                        to_dict(std::move(certificate.proof)));
}

/// What a Picture of _cluster.py holds.
struct Picture {
  explicit Picture(nb::handle record)
      : model(read_model(record.attr("model"))), options{field<std::string>(record, "title"),
                                                         field<Names>(record, "features"),
                                                         field<Names>(record, "names"),
                                                         field<bool>(record, "is_signal"),
                                                         field<int>(record, "grid_width"),
                                                         vector_field<int>(record, "places")} {
    clustering.status = field<bool>(record, "certified") ? Status::certified : Status::inconclusive;
    clustering.lambda = field<double>(record, "lam");
    clustering.labels = vector_field<int>(record, "labels");
    clustering.certified = vector_field<bool>(record, "certified_rows");
    clustering.centroids = matrix_field(record, "centroids");
    clustering.clusters = static_cast<int>(clustering.centroids.rows());
  }

  Model model;
  PlotOptions options;
  Clustering clustering;
};

/// Returns what `write` writes, and saves that too if there is a path.
std::string render(const Outputs::Writer& write, const std::optional<std::filesystem::path>& path) {
  const nb::gil_scoped_release release;
  std::ostringstream text;
  write(text);
  if (path) {
    OutputFile file(*path);
    file.stream() << text.view();
    file.commit();
  }
  return std::move(text).str();
}

std::string plot(nb::handle record, const std::optional<std::filesystem::path>& path) {
  const Picture picture(record);
  return render(
      [&](auto& out) { plot_clusters(out, picture.model, picture.clustering, picture.options); },
      path);
}

/// `draft` is a Page of _description.py.
std::string finish_page(nb::handle draft, nb::handle record, bool is_fragment,
                        const std::optional<std::filesystem::path>& path) {
  const Picture picture(record);
  Page page{field<std::string>(draft, "title"), field<decltype(Page::html)>(draft, "html"),
            picture.options, field<Names>(draft, "columns"), matrix_field(draft, "values")};
  page.layout.feature_names = field<Names>(draft, "axes");
  page.layout.row_names = field<Names>(draft, "row_names");
  return render(
      [&](auto& out) { write_page(out, page, picture.model, picture.clustering, {is_fragment}); },
      path);
}

/// `record` is a NearestRows of _nearest.py.
void make_predictor(Predictor* place, nb::handle record) {
  std::vector<Feature> features;
  for (const nb::handle one : record.attr("features")) {
    features.push_back({field<std::string>(one, "name"), field<Index>(one, "column"),
                        field<std::optional<double>>(one, "category"), field<double>(one, "centre"),
                        field<double>(one, "spread")});
  }
  new (place) Predictor(read_data(record.attr("points")), vector_field<int>(record, "answers"),
                        choice_field<Metric>(record, "metric", names_of(Metric{})),
                        std::move(features), field<Index>(record, "data_columns"));
}

nb::object predict(const Predictor& predictor, nb::handle source, nb::handle columns, int threads) {
  std::vector<Column> known;
  for (const nb::handle one : columns) {
    known.push_back(
        {nb::cast<std::string>(one[0]), nb::cast<bool>(one[1]), nb::cast<Names>(one[2])});
    if (nb::len(one) > 3) known.back().missing = nb::cast<Names>(one[3]);  // Not in older pickles.
  }
  const Data rows = nb::hasattr(source, "frame_columns")
                        ? Data(match_columns(read_frame(source), known))
                        : read_data(source);
  return to_array(Unlocked().run([&] { return predictor.predict(rows, threads); }));
}

/// The same function, with the options in its errors spelled by the request, which comes first.
template <class Result, class... Rest>
auto spelled(Result (*function)(nb::handle, Rest...)) {
  return [function](nb::handle given, Rest... rest) {
    return spelling_errors(given, [&] { return function(given, rest...); });
  };
}

}  // namespace

void bind_clustering(nb::module_& module) {
  using nb::arg;
  module.def("fit", spelled(fit_request));
  module.def("fit_path", spelled(fit_path_request));
  module.def("verify", spelled(verify_request), arg(), arg(), arg().none(), arg(), arg());
  module.def("plot", plot, arg(), arg().none());
  module.def("page", finish_page, arg(), arg(), arg(), arg().none());
  module.def("save_certificate", save_certificate);
  module.def("load_certificate", load_certificate);
  nb::class_<Predictor>(module, "Predictor")
      .def("__init__", make_predictor)
      .def("predict", predict);
}

}  // namespace sonclust::python
