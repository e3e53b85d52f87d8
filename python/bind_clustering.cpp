#include <nanobind/stl/filesystem.h>

#include <sonclust/detail/memory.hpp>
#include <sonclust/detail/messages.hpp>
#include <sonclust/detail/timed_model.hpp>
#include <sonclust/output_file.hpp>
#include <sonclust/tree.hpp>

#include "convert.hpp"
#include "records.hpp"
#include "unlocked.hpp"

namespace sonclust::python {
namespace {

// `data` is a Data of _data.py, and `settings` a ConvexClustering.

detail::TimedModel build_model(nb::handle data, nb::handle settings, const ClusterOptions& limits,
                               Unlocked& unlocked) {
  const Matrix points = matrix_field(data, "points");
  const ModelOptions options{
      .graph = choice_field<GraphKind>(data, "graph",
                                       {{"knn", GraphKind::knn},
                                        {"auto", GraphKind::automatic},
                                        {"complete", GraphKind::complete},
                                        {"edges", GraphKind::edges}}),
      .neighbors = field<int>(settings, "n_neighbors"),
      .phi = field<std::optional<double>>(settings, "phi"),
      .edges = read_edges(data),
      .weights = vector_field<double>(data, "weights"),
      .density_weights = field<bool>(settings, "density_weights"),
      .threads = limits.threads,
      .metric = field<bool>(data, "cosine") ? Metric::cosine : Metric::euclidean};
  return unlocked.run([&] { return detail::make_timed_model(points, options, limits); });
}

ClusterOptions read_options(nb::handle settings, int threads, Unlocked& unlocked) {
  ClusterOptions options;
  options.method = choice_field<Method>(settings, "solver",
                                        {{"mty", Method::mty},
                                         {"mty-narrow", Method::mty_narrow},
                                         {"mehrotra", Method::mehrotra},
                                         {"admm", Method::admm}});
  options.test = choice_field<Test>(settings, "test",
                                    {{"polished", Test::polished}, {"published", Test::published}});
  options.max_iterations = field<std::optional<int>>(settings, "max_iterations");
  options.time_limit =
      field<std::optional<double>>(settings, "time_limit").value_or(options.time_limit);
  options.threads = threads;
  options.min_size = field<std::optional<int>>(settings, "min_cluster_size");
  options.progress = [&unlocked](const Progress&) { return unlocked.may_continue(); };
  return options;
}

nb::dict describe(const Clustering& clustering) {
  nb::dict fields;
  fields["status"] = to_string(clustering.status);
  fields["lam"] = clustering.lambda;
  fields["n_clusters"] = clustering.clusters;
  fields["labels"] = to_array(clustering.labels);
  fields["certified_rows"] = to_array(clustering.certified);
  fields["cluster_centers"] = to_array(clustering.centroids);
  fields["objective"] = clustering.objective;
  fields["iterations"] = clustering.iterations;
  fields["message"] = clustering.message;
  fields["centroid_error"] = clustering.centroid_error;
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

nb::tuple fit(nb::handle data, nb::handle settings, int threads) {
  Unlocked unlocked;
  const ClusterOptions limits = read_options(settings, threads, unlocked);
  const auto lambda = field<std::optional<double>>(settings, "lam");
  const bool chooses = nb::isinstance<nb::str>(settings.attr("n_clusters"));
  const int clusters = chooses ? 0 : field<std::optional<int>>(settings, "n_clusters").value_or(2);
  detail::TimedModel built = build_model(data, settings, limits, unlocked);
  const Model& model = built.model;
  const ClusterOptions options = built.remaining(limits);
  Clustering clustering = unlocked.run([&] {
    if (built.stopped) return built.no_clustering(lambda.value_or(0), options);
    if (chooses) return choose_clusters(model, options);
    return lambda ? cluster(model, *lambda, options) : cluster_into(model, clusters, options);
  });
  return nb::make_tuple(describe(clustering), describe(clustering.choice),
                        to_dict(std::move(built.model)), to_dict(std::move(clustering.proof)));
}

nb::dict follow_path(nb::handle data, nb::handle settings, int threads,
                     const std::optional<Array<double, 1>>& lambdas,
                     std::optional<int> max_clusters) {
  Unlocked unlocked;
  const ClusterOptions limits = read_options(settings, threads, unlocked);
  const detail::TimedModel built = build_model(data, settings, limits, unlocked);
  const Model& model = built.model;
  const ClusterOptions options = built.remaining(limits);
  const Path path = unlocked.run([&] {
    if (built.stopped) return built.no_path();
    if (max_clusters) return cluster_path_top(model, *max_clusters, options);
    return lambdas ? cluster_path(model, std::span(lambdas->data(), lambdas->size()), options)
                   : cluster_path(model, options);
  });
  const Tree tree = unlocked.run([&] { return make_tree(model, path); });

  nb::list levels;
  for (const Clustering& level : path.levels) levels.append(describe(level));
  nb::dict fields;
  fields["status"] = to_string(path.status);
  fields["levels"] = levels;
  fields["fusions"] = describe(path.fusions);
  fields["splits"] = describe(path.splits);
  fields["message"] = path.message;
  fields["linkage"] = to_array(tree.linkage);
  fields["linkage_warning"] = tree.warning;
  return fields;
}

Certificate read_record(nb::handle record) {
  return {read_model(record.attr("model")), read_proof(record)};
}

nb::tuple verify_certificate(nb::handle record, nb::handle data, nb::handle settings, int threads,
                             const std::optional<Array<int, 1>>& labels, bool whole) {
  Unlocked unlocked;
  const Certificate certificate = read_record(record);
  Expectations expected{.whole = whole};
  if (labels) expected.labels = std::span(labels->data(), labels->size());
  detail::TimedModel built;
  if (!data.is_none()) {
    const ClusterOptions limits{
        .threads = threads, .progress = [&](const Progress&) { return unlocked.may_continue(); }};
    built = build_model(data, settings, limits, unlocked);
    expected.model = &built.model;
  }
  const Verdict verdict = unlocked.run([&] { return verify(certificate, expected); });
  return nb::make_tuple(verdict.accepted, to_array(verdict.proved), verdict.reason);
}

nb::list find_huge_cells(nb::handle data) {
  nb::list cells;
  for (const auto& [row, column, warning] : detail::find_huge_cells(matrix_field(data, "points"))) {
    cells.append(nb::make_tuple(row, column, warning));
  }
  return cells;
}

std::string with_row_numbers(const std::string& message, const Array<int, 1>& numbers) {
  return detail::with_row_numbers(message, {numbers.data(), numbers.size()});
}

void save_certificate(nb::handle record, const std::filesystem::path& path) {
  const Certificate certificate = read_record(record);
  const nb::gil_scoped_release release;
  OutputFile file(path);
  write_certificate(file.stream(), certificate.model, certificate.proof);
  file.commit();
}

nb::tuple load_certificate(const std::filesystem::path& path) {
  Certificate certificate = Unlocked().run([&] { return read_certificate(path); });
  return nb::make_tuple(to_dict(std::move(certificate.model)),
                        to_dict(std::move(certificate.proof)));
}

}  // namespace

void bind_clustering(nb::module_& module) {
  using nb::arg;
  module.def("fit", fit);
  module.def("follow_path", follow_path, arg(), arg(), arg(), arg().none(), arg().none());
  module.def("verify_certificate", verify_certificate, arg(), arg().none(), arg(), arg(),
             arg().none(), arg());
  module.def("find_huge_cells", find_huge_cells);
  module.def("require_memory", detail::require_memory);
  module.def("with_row_numbers", with_row_numbers);
  module.def("save_certificate", save_certificate);
  module.def("load_certificate", load_certificate);
}

}  // namespace sonclust::python
