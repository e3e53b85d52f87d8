#include <sonclust/result_files.hpp>

#include <algorithm>
#include <memory>

#include <fmt/format.h>

#include <sonclust/page.hpp>

namespace sonclust {
namespace {

/// The names of the model's coordinates.
std::vector<std::string> feature_names(const Prepared& prepared) {
  std::vector<std::string> names;
  for (Index k = 0; k < prepared.model.points.cols(); ++k) {
    names.push_back(prepared.features.empty() ? fmt::format("axis {}", k)
                                              : prepared.features[k].name);
  }
  return names;
}

std::span<const double> stability_of(const Fit& fitted) {
  return fitted.stability ? fitted.stability->rows : std::span<const double>();
}

}  // namespace

Table describe_matrix(const Prepared& prepared) {
  Table table;
  table.features = feature_names(prepared);
  table.rows = prepared.rows;
  for (int row = 0; row < prepared.data_rows; ++row) {
    if (!std::ranges::binary_search(table.rows, row)) table.dropped_rows.push_back(row);
  }
  return table;
}

void add_files(Outputs& outputs, const ClusteringFiles& files, const Provenance& from,
               const Fit& fitted) {
  const Clustering& result = fitted.clustering;
  outputs.add("output", files.labels, [&](auto& out) {
    write_labels(out, from.table, result, from.request.solving.min_size.has_value(),
                 stability_of(fitted));
  });
  outputs.add("annotate", files.annotated, [&](auto& out) {
    write_annotated(out, from.table, result, from.request.solving.min_size.has_value(),
                    stability_of(fitted));
  });
  outputs.add("report", files.report, [&](auto& out) { write_report(out, from, fitted); });
  outputs.add("certificate", files.certificate, [&](auto& out) {
    if (fitted.ranges.empty()) return write_certificate(out, fitted.model, result.proof);
    RangeWriter writer(out);
    for (const RangeProof& proof : fitted.ranges) writer.add(fitted.model, proof);
    writer.finish(fitted.model);
  });
  outputs.add("centroids", files.centroids,
              [&](auto& out) { write_centroids(out, feature_names(fitted), result); });
  outputs.add("describe", files.description,
              [&](auto& out) { write_columns(out, description_table(from, fitted)); });
  outputs.add("save-edges", files.edges,
              [&](auto& out) { write_edges(out, from.table, fitted.model); });
  outputs.add("plot", files.plot, [&](auto& out) {
    plot_clusters(out, fitted.model, result, plot_options(from, fitted));
  });
  outputs.add("html", files.page, [&](auto& out) {
    write_page(out, make_page(from, fitted), fitted.model, result,
               {.threads = from.request.solving.threads});
  });
  outputs.add("trace", files.trace, [&](auto& out) { write_trace(out, from.trace); });
}

RangeSink add_certificate(Outputs& outputs, const std::optional<std::filesystem::path>& path,
                          const PathFit& fitted) {
  if (!path) return {};
  const auto writer = std::make_shared<std::optional<RangeWriter>>();
  outputs.add("certificate", path,
              [writer, &fitted](auto& /*out*/) { writer->value().finish(fitted.model); });
  writer->emplace(outputs.stream("certificate"));
  return
      [writer](const Model& model, const RangeProof& proof) { writer->value().add(model, proof); };
}

std::optional<Notice> keep_writable(Outputs& outputs, const Prepared& prepared) {
  if (prepared.is_complete) return std::nullopt;
  const std::vector<std::string> dropped = outputs.keep_only({"output", "report"});
  if (dropped.empty()) return std::nullopt;
  Message text = "not written, for want of a graph:";
  for (const std::string& option : dropped) {
    text = text + Message("{} {}", option == dropped.front() ? "" : ",", Message::Option{option});
  }
  return Notice("not_written", text);
}

PlotOptions plot_options(const Provenance& from, const Prepared& prepared) {
  PlotOptions options{from.title, feature_names(prepared), from.table.names,
                      prepared.graph == GraphKind::chain};
  if (prepared.graph == GraphKind::grid) options.grid_width = from.request.grid_width;
  if (options.is_signal || options.grid_width > 0) options.places = from.table.rows;
  return options;
}

}  // namespace sonclust
