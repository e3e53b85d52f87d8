#include <sonclust/page.hpp>

#include <algorithm>
#include <numeric>
#include <ostream>

#include <sonclust/error.hpp>

#include "output/page_sections.hpp"
#include "output/page_style.hpp"
#include "output/wording.hpp"
#include "report/figures.hpp"
#include "report/panels.hpp"
#include "report/plane.hpp"

namespace sonclust {
namespace {

using namespace detail;

constexpr std::size_t kColumnsInHeatMap = 40;

/// All of a few features, in their order. Of many, first the traits of the largest clusters, and
/// then those that the clusters explain best.
std::vector<Index> telling_features(const Subject& subject, Index count) {
  std::vector<Index> ranked(count);
  std::iota(ranked.begin(), ranked.end(), 0);
  const Description& description = subject.description;
  if (description.features.empty() || ranked.size() <= kColumnsInHeatMap / 2) {
    ranked.resize(std::min(ranked.size(), kColumnsInHeatMap));
    return ranked;
  }
  std::vector<Index> chosen;
  const auto choose = [&](Index feature) {
    if (chosen.size() < kColumnsInHeatMap && std::ranges::count(chosen, feature) == 0)
      chosen.push_back(feature);
  };
  const std::span<const int> clusters = subject.marks.by_size();
  for (const int cluster : clusters.first(std::min(clusters.size(), kColumnsInHeatMap))) {
    const std::vector<Description::Trait>& traits = description.clusters[cluster].traits;
    if (!traits.empty()) choose(traits[0].feature);
  }
  std::ranges::stable_sort(ranked, std::greater{},
                           [&](Index feature) { return description.moments.explained[feature]; });
  std::ranges::for_each(ranked, choose);
  return chosen;
}

/// With the values that were imputed in the gaps.
Matrix values_of(const Subject& subject, std::span<const Index> features) {
  const Matrix& own = subject.description.values;
  const Matrix& all = own.rows() > 0 ? own : subject.fitted.model.points;
  Matrix values(all.rows(), std::ssize(features));
  for (Index row = 0; row < all.rows(); ++row) {
    std::ranges::transform(features, values.row(row).begin(), [&](Index f) { return all(row, f); });
  }
  for (const auto& [point, feature, value] : subject.fitted.imputed) {
    const auto place = std::ranges::find(features, feature);
    if (place != features.end()) values(point, place - features.begin()) = value;
  }
  return values;
}

/// Whether the overview can show the data's own units, in place of the model's.
bool has_own_axes(const Page& page, const Model& model) {
  return page.columns == page.layout.feature_names && page.layout.grid_width == 0 &&
         (page.layout.is_signal || model.points.cols() <= 2);
}

Html overview_caption(const Subject& subject, const PlotOptions& layout) {
  const Clustering& result = subject.result();
  const bool has_unproved = std::ranges::count(result.certified, false) > 0;
  if (layout.grid_width > 0) return Html("Each pixel is a row, and each region is a cluster.");
  if (layout.is_signal) {
    return Html(
        "The grey line is the data, row by row. Each level line is the mean of one "
        "cluster, and they count from 0 at the left.{}",
        has_unproved ? " A dashed one is not proved." : "");
  }
  Html text("Each mark is a row, and the numbers name the clusters.");
  if (has_unproved && std::ssize(result.labels) <= kMostRowsInFull)
    text.add(" A hollow mark is not proved.");
  if (subject.fitted.model.points.cols() > 2) {
    text.add(
        " The rows have more dimensions than a picture, so this is the flat view that shows "
        "most of their variation. Clusters that overlap here may lie apart in the others.");
  }
  return text;
}

Html heat_map_heading(const Subject& subject, const Page& page) {
  const Description& description = subject.description;
  Html text(
      "<h2>All rows at a glance</h2>\n<p>Each line is a row, or the mean of a few similar "
      "ones. The tree on the left sorts them: it estimates the order in which rows, and then "
      "clusters, would merge, starting from the right. A dotted branch joins what has no link.");
  if (description.features.empty()) {
    text.add(" The columns are coordinates that were computed from the distances.");
  } else if (page.columns.size() < description.features.size()) {
    text.add(" These {} columns tell the clusters apart best.", page.columns.size());
  }
  return Html("{}</p>\n", text);
}

void check_page(const Page& page, const Model& model, const Clustering& clustering) {
  validate(model);
  check_belongs(model, clustering);
  check_options(model, page.layout);
  const std::vector<int> sizes = cluster_sizes(clustering);
  if (page.values.rows() != model.points.rows() || page.columns.empty() ||
      page.values.cols() != std::ssize(page.columns) ||
      clustering.certified.size() != clustering.labels.size() || std::ranges::min(sizes) == 0) {
    throw InputError("the page does not belong to this model and this result");
  }
}

}  // namespace

Page make_page(const Provenance& from, const Fit& fitted) {
  const Subject subject{from, fitted, description_of(fitted), row_names(from),
                        Marks(fitted.model.points, fitted.clustering)};
  Page page;
  page.title = tally(fitted.clustering.clusters, "cluster");
  if (!from.title.empty()) page.title.append(" in ").append(from.title);
  page.layout = plot_options(from, fitted);
  page.layout.row_names.clear();
  if (std::ssize(subject.row_names) <= kMostRowsInFull)
    page.layout.row_names.assign(subject.row_names.begin(), subject.row_names.end());

  const std::vector<std::string>& described = subject.description.features;
  const std::vector<std::string>& names = described.empty() ? page.layout.feature_names : described;
  const std::vector<Index> features = telling_features(subject, std::ssize(names));
  for (const Index feature : features) page.columns.push_back(column_title(names[feature]));
  for (std::string& name : page.layout.feature_names) name = column_title(name);
  page.values = values_of(subject, features);

  page.html = {
      Html("<h1>{}</h1>\n{}{}{}<figure>\n", Html::name(page.title), introduction(subject),
           verdicts(subject), notices(subject))
          .markup(),
      Html("<figcaption class=\"note\">{}</figcaption></figure>\n{}{}{}{}<figure>\n",
           overview_caption(subject, page.layout), profiles(subject), means(subject, features),
           deciding_columns(subject), heat_map_heading(subject, page))
          .markup(),
      Html("</figure>\n{}{}", borderline_rows(subject), what_was_proved(subject)).markup()};
  return page;
}

void write_page(std::ostream& out, const Page& page, const Model& model,
                const Clustering& clustering, const PageOptions& options) {
  check_page(page, model, clustering);
  if (!options.is_fragment) {
    out << Html(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
</head>
<body>
)",
                page.title)
               .markup();
  }
  const Marks marks(model.points, clustering);
  // The last two classes keep a notebook from setting what lies between dollar signs as a formula.
  out << "<div class=\"sonclust tex2jax_ignore mathjax_ignore\">\n<style>" << kPageStyle
      << "</style>\n"
      << page.html[0];
  draw_overview(out, has_own_axes(page, model) ? page.values : model.points, clustering, marks,
                page.layout);
  out << page.html[1];
  draw_heat_map(out, page.values, page.columns, clustering, marks,
                make_row_tree(model, clustering, options.threads), page.layout.row_names);
  out << page.html[2] << "</div>\n";
  if (!options.is_fragment) out << "</body>\n</html>\n";
}

}  // namespace sonclust
