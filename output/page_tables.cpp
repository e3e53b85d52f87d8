// The tables of a page.

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "output/page_sections.hpp"
#include "output/wording.hpp"
#include "report/palette.hpp"
#include "sonclust/api/links.hpp"

namespace sonclust::detail {
namespace {

constexpr std::size_t kMostProfiles = 300;
/// With more clusters the profiles scroll, and their means get no table.
constexpr std::size_t kFewClusters = 12;
constexpr std::size_t kClustersSideBySide = 7;
constexpr std::size_t kOthersInProfile = 2;
constexpr std::size_t kColumnsListed = 12;
constexpr std::size_t kBorderlineRows = 12;
/// A row is borderline if the share of its neighbours in other clusters, and the amount by which
/// its stability falls short of its cluster's, add up to this.
constexpr double kLeastDoubt = 0.25;

bool is_lattice(const Fit& fitted) {
  return fitted.graph == GraphKind::chain || fitted.graph == GraphKind::grid;
}

Html cluster_label(const Subject& subject, int cluster) {
  if (is_lattice(subject.fitted)) return Html("<b>{}</b>", cluster);  // Its picture has no marks.
  return Html(
      R"(<svg width="14" height="14" aria-hidden="true"><path d="{}" fill="{}"/></svg> <b>{}</b>)",
      subject.marks.shape(cluster, {7, 7}, 5), to_hex(subject.marks.color(cluster)), cluster);
}

Html row_label(const Subject& subject, int row) {
  if (!subject.row_names.empty()) return Html::name(subject.row_names[row]);
  const int number = subject.from.table.rows[row];
  if (subject.fitted.graph != GraphKind::grid) return Html("{}", number);
  const int width = subject.from.request.grid_width;
  return Html("pixel&nbsp;({},&nbsp;{})", number / width, number % width);
}

Html table(const char* kind, const Html& headings, const Html& rows) {
  return Html(
      "<div class=\"{}\"><table>\n<thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
      kind, headings, rows);
}

Html bar(double share) {
  return Html(R"(<span class="bar" style="width:{:.0f}px"></span>{})", 140 * share, percent(share));
}

/// On a chain, the first and the last row of each cluster.
std::map<int, std::pair<int, int>> find_stretches(const Subject& subject,
                                                  std::span<const int> clusters) {
  std::map<int, std::pair<int, int>> stretches;
  for (Index row = 0; const int label : subject.result().labels) {
    const int number = subject.from.table.rows[row++];
    if (std::ranges::binary_search(clusters, label))
      stretches.try_emplace(label, number, number).first->second.second = number;
  }
  return stretches;
}

Html size_cell(const Subject& subject, int cluster) {
  const Clustering& result = subject.result();
  const Description::Profile& profile = subject.description.clusters[cluster];
  const int row = profile.typical_rows[0];
  Html text("{} <span class=\"note\">({})</span>", profile.size,
            percent(static_cast<double>(profile.size) / result.labels.size()));
  if (!result.outliers.empty() && result.outliers[row]) text.add("<br><i>stray</i>");
  if (!result.certified[row]) text.add("<br><i>not proved</i>");
  return text;
}

Html traits_cell(const Subject& subject, int cluster) {
  std::vector<Html> traits;
  for (const Description::Trait trait : subject.description.clusters[cluster].traits) {
    traits.push_back(Html::name(trait_text(subject.description, cluster, trait)));
  }
  if (traits.empty()) return Html("<span class=\"note\">no mean stands out</span>");
  return Html::join(traits, subject.description.clusters.size() > kFewClusters ? ", " : "<br>");
}

Html typical_cell(const Subject& subject, int cluster) {
  std::vector<Html> rows;
  for (const int row : subject.description.clusters[cluster].typical_rows)
    rows.push_back(row_label(subject, row));
  return Html::join(rows, subject.row_names.empty() ? ", " : "<br>");
}

Html mean_cell(const Description& description, Index feature, double mean, double spread) {
  const Moments& moments = description.moments;
  const double deviations =
      (mean / 2 - moments.overall_means[feature] / 2) / moments.overall_spreads[feature] * 2;
  // Only the paler half of the scale leaves the digits easy to read.
  const double shade = std::isnan(deviations) ? 0 : std::clamp(0.7 * deviations, -1.1, 1.1);
  Html text("{}", feature_value_text(description, feature, mean));
  if (!description.is_indicator[feature] && !std::isnan(spread)) {
    text.add(" <small>± {}</small>", feature_value_text(description, feature, spread));
  }
  return Html(R"(<td class="number" style="background:{}">{}</td>)", to_hex(diverging_color(shade)),
              text);
}

Html other_columns(const Description& description) {
  Html rows;
  const std::span others = description.others;
  for (const Description::Breakdown& other :
       others.first(std::min(others.size(), kColumnsListed))) {
    rows.add("<tr><td>{}</td><td class=\"tight\">{}</td></tr>\n", Html::name(other.column),
             bar(other.explained));
  }
  if (rows.empty()) return {};
  return Html(
      "<p>These columns took no part. If the clusters explain one all the same, they have "
      "found something that they were not told.</p>\n{}",
      table("wide", Html("<th>Column left out</th><th>Explained by the clusters</th>"), rows));
}

struct Neighbourhood {
  int links = 0;
  int foreign = 0;  ///< Those to other clusters.
};

/// The other cluster that has most of each of these rows' neighbours.
std::map<int, int> find_rivals(std::span<const Edge> links, std::span<const int> labels,
                               std::vector<int> rows) {
  std::ranges::sort(rows);
  std::map<int, std::map<int, int>> counts;
  for (const Edge& link : links) {
    if (labels[link.i] == labels[link.j]) continue;
    if (std::ranges::binary_search(rows, link.i)) ++counts[link.i][labels[link.j]];
    if (std::ranges::binary_search(rows, link.j)) ++counts[link.j][labels[link.i]];
  }
  std::map<int, int> rivals;
  for (const auto& [row, by_cluster] : counts) {
    rivals[row] =
        std::ranges::max_element(by_cluster, {}, [](auto one) { return one.second; })->first;
  }
  return rivals;
}

/// The most doubtful first. The rows of strays are left out, since all their neighbours are
/// foreign.
std::vector<int> find_borderline(const Subject& subject, std::span<const Neighbourhood> around) {
  const Clustering& result = subject.result();
  const Stability* stability = measured_stability(subject.fitted);
  std::vector<double> doubts(around.size());
  std::vector<int> rows;
  for (int row = 0; row < std::ssize(around); ++row) {
    const int cluster = result.labels[row];
    if (subject.description.clusters[cluster].size == 1 ||
        (!result.outliers.empty() && result.outliers[row]))
      continue;
    doubts[row] = static_cast<double>(around[row].foreign) / std::max(around[row].links, 1);
    if (stability != nullptr)
      doubts[row] += std::max(stability->clusters[cluster] - stability->rows[row], 0.0);
    if (doubts[row] >= kLeastDoubt) rows.push_back(row);
  }
  std::ranges::stable_sort(rows, std::greater{}, [&](int row) { return doubts[row]; });
  return rows;
}

}  // namespace

Html profiles(const Subject& subject) {
  const Description& description = subject.description;
  const Stability* stability = measured_stability(subject.fitted);
  const bool is_chain = subject.fitted.graph == GraphKind::chain;
  const bool has_traits = !description.features.empty() && description.clusters.size() > 1;
  const std::span others =
      std::span(description.others).first(std::min(description.others.size(), kOthersInProfile));
  const std::vector<int> listed = largest_clusters(description, kMostProfiles);
  const auto stretches = find_stretches(subject, is_chain ? listed : std::span<const int>());

  Html headings("<th>Cluster</th><th class=\"number\">Rows</th>");
  if (stability != nullptr) headings.add("<th>Stability</th>");
  if (has_traits) headings.add("<th>What sets it apart (its mean)</th>");
  headings.add("<th>{}</th>", is_chain ? "From row" : "Typical rows");
  for (const Description::Breakdown& other : others)
    headings.add("<th>{}</th>", Html::name(other.column));
  Html rows;
  for (const int k : listed) {
    rows.add("<tr><td class=\"tight\">{}</td><td class=\"number\">{}</td>",
             cluster_label(subject, k), size_cell(subject, k));
    if (stability != nullptr) {
      rows.add("<td class=\"tight\">{}, {}<br><span class=\"note\">overlap {:.2f}</span></td>",
               percent(stability->clusters[k]), to_string(firmness_of(*stability, k)),
               stability->jaccard[k]);
    }
    if (has_traits) rows.add("<td class=\"traits\">{}</td>", traits_cell(subject, k));
    rows.add("<td>{}</td>", is_chain
                                ? Html("{} to {}", stretches.at(k).first, stretches.at(k).second)
                                : typical_cell(subject, k));
    for (const Description::Breakdown& other : others)
      rows.add("<td>{}</td>", Html::name(breakdown_text(other, k, 2)));
    rows.add("</tr>\n");
  }

  Html notes;
  if (listed.size() < description.clusters.size()) {
    notes.add("These are the {} largest clusters; {} gives them all. ", listed.size(),
              subject.option("describe"));
  }
  if (!is_chain) notes.add("Typical rows are those nearest to the cluster's mean. ");
  if (!others.empty())
    notes.add("The {} no part in the clustering. ",
              others.size() > 1 ? "last two columns took" : "last column took");
  if (stability != nullptr) {
    notes.add(
        "Stability is how often a repeat found the cluster again, with a given row in it. "
        "Overlap is its mean Jaccard index with the most similar cluster of a repeat, where "
        "1 means the same rows.");
  }
  return Html("<h2>The clusters</h2>\n{}<p class=\"note\">{}</p>\n",
              table(listed.size() > kFewClusters ? "wide long" : "wide", headings, rows), notes);
}

Html means(const Subject& subject, std::span<const Index> features) {
  const Description& description = subject.description;
  if (description.features.empty() || description.clusters.size() > kFewClusters) return {};
  const Moments& moments = description.moments;
  const std::vector<int> listed = largest_clusters(description, kClustersSideBySide);
  features = features.first(std::min(features.size(), 2 * kColumnsListed));
  Html headings("<th>Column</th>");
  for (const int k : listed)
    headings.add("<th class=\"number\">{}</th>", cluster_label(subject, k));
  headings.add("<th class=\"number\">All rows</th>");
  Html rows;
  for (const Index f : features) {
    rows.add("<tr><td>{}</td>", Html::name(description.features[f]));
    for (const int k : listed)
      rows.add("{}", mean_cell(description, f, moments.means(k, f), moments.spreads(k, f)));
    rows.add("{}</tr>\n",
             mean_cell(description, f, moments.overall_means[f], moments.overall_spreads[f]));
  }
  const bool is_whole = listed.size() == description.clusters.size() &&
                        features.size() == description.features.size();
  return Html(
      "<h2>Their means</h2>\n<p>Each cell has a mean ± a standard deviation, in the table's "
      "own units. Orange is above the mean of all rows, and blue is below.{}</p>\n{}",
      is_whole ? Html()
               : Html(" This is a selection; {} gives the rest.", subject.option("describe")),
      table("wide", headings, rows));
}

Html deciding_columns(const Subject& subject) {
  const Description& description = subject.description;
  if (description.clusters.size() < 2) return {};
  const std::span influences = description.influences;
  Html text;
  if (influences.size() > 1) {
    Html rows;
    for (const auto& one : influences.first(std::min(influences.size(), kColumnsListed))) {
      rows.add("<tr><td>{}</td><td class=\"tight\">{}</td><td class=\"tight\">{}</td></tr>\n",
               Html::name(one.column), bar(one.share), bar(one.explained));
    }
    text.add(
        "<p>The first bar is a column's share of what separates the clusters' means. The "
        "second is how much of its own variation the clusters explain: at 100%, a row's "
        "cluster tells its value.{}</p>\n{}",
        influences.size() > kColumnsListed ? Html(" These are the first {}.", kColumnsListed)
                                           : Html(),
        table("wide",
              Html("<th>Column</th><th>Share of the separation</th><th>Explained by the "
                   "clusters</th>"),
              rows));
  }
  if (const auto remark = remark_on_influences(description, subject.from.request.columns)) {
    text.add("<p><b>Note:</b> {}.</p>\n", remark->text(subject.from.spelling));
  }
  text.add("{}", other_columns(description));
  return text.empty() ? text : Html("<h2>Which columns decide</h2>\n{}", text);
}

Html borderline_rows(const Subject& subject) {
  const Clustering& result = subject.result();
  if (result.clusters < 2) return {};
  const Stability* stability = measured_stability(subject.fitted);
  const std::vector<Edge> links =
      neighbour_links(subject.fitted.model, subject.from.request.solving.threads);
  std::vector<Neighbourhood> around(result.labels.size());
  for (const Edge& link : links) {
    for (const int end : {link.i, link.j}) {
      ++around[end].links;
      around[end].foreign += result.labels[link.i] != result.labels[link.j] ? 1 : 0;
    }
  }
  std::vector<int> listed = find_borderline(subject, around);
  const Index count = std::ssize(listed);
  listed.resize(std::min(listed.size(), kBorderlineRows));
  const char* rule =
      stability != nullptr
          ? "many neighbours in other clusters, or a lower stability than the rest of its cluster"
          : "many neighbours in other clusters";
  Html text("<h2>Borderline rows</h2>\n<p>A row is borderline if it has {}. ", rule);
  if (count == 0) return Html("{}There is no such row.</p>\n", text);

  const std::map<int, int> rivals = find_rivals(links, result.labels, listed);
  Html rows;
  for (const int row : listed) {
    rows.add("<tr><td>{}{}</td><td class=\"tight\">{}</td>", row_label(subject, row),
             subject.row_names.empty()
                 ? Html()
                 : Html(" <span class=\"note\">(row {})</span>", subject.from.table.rows[row]),
             cluster_label(subject, result.labels[row]));
    if (stability != nullptr) rows.add("<td>{}</td>", percent(stability->rows[row]));
    rows.add("<td>{} of {}</td><td class=\"tight\">{}</td></tr>\n", around[row].foreign,
             around[row].links,
             rivals.contains(row) ? cluster_label(subject, rivals.at(row)) : Html());
  }
  text.add("That holds for {}{}.</p>\n{}", tally(count, "row"),
           count > std::ssize(listed) ? ", and these are the most doubtful" : "",
           table("wide",
                 Html("<th>Row</th><th>Cluster</th>{}<th>Neighbours elsewhere</th><th>Mostly in "
                      "cluster</th>",
                      stability != nullptr ? Html("<th>Stability</th>") : Html()),
                 rows));
  return text;
}

}  // namespace sonclust::detail
