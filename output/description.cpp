// A Description as a table, and as a few lines.

#include <algorithm>
#include <unordered_set>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sonclust/result_files.hpp>

#include "base/words.hpp"
#include "output/wording.hpp"

namespace sonclust {
namespace {

using namespace detail;

constexpr std::size_t kClustersInSummary = 6;
constexpr std::size_t kColumnsInSummary = 5;
/// A column that was left out is in the summary if the clusters explain this much of it.
constexpr double kWorthTelling = 0.2;

/// Makes columns with a cell for each cluster, and no name twice.
class ClusterTable {
 public:
  explicit ClusterTable(int clusters) : clusters_(clusters) {}

  template <class CellOf>
  void add(const std::string& name, const CellOf& cell_of) {
    std::vector<std::decay_t<decltype(cell_of(0))>> cells;
    cells.reserve(clusters_);
    for (int k = 0; k < clusters_; ++k) cells.push_back(cell_of(k));
    const std::string free = free_name(name, [&](const auto& one) { return names_.contains(one); });
    names_.insert(free);
    columns_.push_back({free, std::move(cells)});
  }

  std::vector<ResultColumn> finish() { return std::move(columns_); }

 private:
  int clusters_;
  std::vector<ResultColumn> columns_;
  std::unordered_set<std::string> names_;
};

template <class Value>
std::string listed(std::span<const int> rows, std::span<const Value> values) {
  std::vector<Value> chosen;
  for (const int row : rows) chosen.push_back(values[row]);
  return fmt::format("{}", fmt::join(chosen, "; "));
}

std::string cluster_line(const Provenance& from, const Fit& fitted, int cluster) {
  const Description& description = description_of(fitted);
  const Description::Profile& profile = description.clusters[cluster];
  std::vector<std::string> parts;
  if (!profile.traits.empty()) parts.push_back(traits_text(description, cluster));
  if (!description.others.empty() && description.others[0].explained >= kWorthTelling) {
    const std::string text = breakdown_text(description.others[0], cluster, 1);
    if (!text.empty())
      parts.push_back(fmt::format("{}: {}", column_title(description.others[0].column), text));
  }
  if (const std::span<const std::string> names = row_names(from); !names.empty()) {
    parts.push_back(fmt::format("typical: {}", names[profile.typical_rows[0]]));
  }
  if (parts.empty() && !description.features.empty()) parts.emplace_back("no mean stands out");
  const Stability* stability = measured_stability(fitted);
  return fmt::format(
      "cluster {}, {}{}{}{}", cluster, counted(profile.size, "row"),
      stability != nullptr ? fmt::format(", stability {:.2f}", stability->clusters[cluster]) : "",
      parts.empty() ? "" : ": ", fmt::join(parts, "; "));
}

std::string influence_line(std::span<const Description::Influence> influences) {
  std::vector<std::string> parts;
  for (const auto& one : influences.first(std::min(influences.size(), kColumnsInSummary))) {
    parts.push_back(fmt::format("{} ({})", column_title(one.column), percent(one.share)));
  }
  const Index rest = std::ssize(influences) - std::ssize(parts);
  return fmt::format("columns that decide, by share of the separation: {}{}",
                     fmt::join(parts, ", "), rest > 0 ? fmt::format(" and {} more", rest) : "");
}

std::vector<Message> lines_on_clusters(const Provenance& from, const Fit& fitted) {
  std::vector<Message> lines;
  if (!fitted.description || fitted.clustering.clusters < 2) return lines;
  const Description& description = *fitted.description;
  std::vector<int> told = largest_clusters(description, kClustersInSummary);
  if (description.clusters.size() > kClustersInSummary) {
    std::erase_if(told, [&](int k) { return description.clusters[k].size == 1; });
  }
  if (told.empty()) return lines;
  lines.reserve(told.size());
  for (const int cluster : told) lines.emplace_back(cluster_line(from, fitted, cluster));
  if (const Index rest = std::ssize(description.clusters) - std::ssize(told); rest > 0) {
    lines.emplace_back("and {}, none larger; {} gives them all", counted(rest, "more cluster"),
                       Option{"describe"});
  }
  if (description.influences.size() > 1) lines.emplace_back(influence_line(description.influences));
  if (auto remark = remark_on_influences(description, from.request.columns)) {
    lines.push_back(std::move(*remark));
  }
  return lines;
}

std::string stability_line(const Stability& stability) {
  const auto clusters = static_cast<int>(stability.clusters.size());
  if (clusters == 1) return "one cluster is always stable, so its refits say nothing";
  return fmt::format(
      "stability {:.2f} in {} on halves of the rows, with {} of {} stable; the proof is about the "
      "model, and stability is about the data",
      mean_stability(stability), counted(stability.refits, "refit"), count_stable(stability),
      counted(clusters, "cluster"));
}

}  // namespace

std::vector<ResultColumn> description_table(const Provenance& from, const Fit& fitted) {
  const Description& description = description_of(fitted);
  const std::vector<Description::Profile>& clusters = description.clusters;
  const Clustering& result = fitted.clustering;
  ClusterTable table(result.clusters);
  table.add("cluster", [](int k) { return k; });
  table.add("size", [&](int k) { return clusters[k].size; });
  for (Index f = 0; f < std::ssize(description.features); ++f) {
    table.add(description.features[f], [&](int k) { return description.moments.means(k, f); });
  }
  for (Index f = 0; f < std::ssize(description.features); ++f) {
    if (description.is_indicator[f]) continue;
    table.add(description.features[f] + "_sd",
              [&](int k) { return description.moments.spreads(k, f); });
  }
  if (!from.request.weights.empty())
    table.add("total_weight", [&](int k) { return clusters[k].weight; });
  table.add("certified",
            [&](int k) -> bool { return result.certified[clusters[k].typical_rows[0]]; });
  if (!result.outliers.empty()) {
    table.add("outlier",
              [&](int k) -> bool { return result.outliers[clusters[k].typical_rows[0]]; });
  }
  if (const auto& stability = fitted.stability) {
    table.add("stability", [&](int k) { return stability->clusters[k]; });
    table.add("jaccard", [&](int k) { return stability->jaccard[k]; });
  }
  if (!description.features.empty())
    table.add("set_apart_by", [&](int k) { return traits_text(description, k); });
  table.add("typical_rows",
            [&](int k) { return listed<int>(clusters[k].typical_rows, from.table.rows); });
  if (const std::span<const std::string> names = row_names(from); !names.empty()) {
    table.add("typical_names", [&](int k) { return listed(clusters[k].typical_rows, names); });
  }
  for (const Description::Breakdown& other : description.others) {
    if (other.means.empty()) {
      table.add(other.column,
                [&](int k) { return breakdown_text(other, k, other.commonest[k].size()); });
    } else {
      table.add(other.column, [&](int k) { return other.means[k]; });
    }
  }
  return table.finish();
}

std::vector<Message> description_lines(const Provenance& from, const Fit& fitted) {
  std::vector<Message> lines = lines_on_clusters(from, fitted);
  if (const Stability* stability = measured_stability(fitted))
    lines.emplace_back(stability_line(*stability));
  return lines;
}

}  // namespace sonclust
