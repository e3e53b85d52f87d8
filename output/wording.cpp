#include "output/wording.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sonclust/error.hpp>

#include "base/words.hpp"

namespace sonclust::detail {
namespace {

int decimal_exponent(double value) { return static_cast<int>(std::floor(std::log10(value))); }

}  // namespace

const Description& description_of(const Fit& fitted) {
  if (!fitted.description) throw InputError("describing clusters needs Request::describe");
  return *fitted.description;
}

std::string column_title(const std::string& name) {
  const bool is_position = name.find_first_not_of("0123456789") == std::string::npos;
  return is_position ? fmt::format("column {}", name) : name;
}

std::string percent(double share) {
  const long whole = std::lround(100 * share);
  if (whole == 0 && share > 1e-12) return "<1%";
  if (whole == 100 && share < 1 - 1e-12) return ">99%";
  return fmt::format("{}%", whole);
}

std::string rounded(double value, double spread) {
  if (std::isnan(value)) return "-";
  if (value == 0) return "0";
  if (!std::isfinite(value) || !std::isfinite(spread) || spread <= 0) {
    return fmt::format("{:.6g}", value);
  }
  const int size = decimal_exponent(std::abs(value));
  // Two digits of the spread, and of the value too, since one huge cell makes the spread huge.
  const int last_digit = std::min(decimal_exponent(spread), size) - 1;
  if (size >= 12 || size < -4) {
    return fmt::format("{:.{}g}", value, std::min(size - last_digit + 1, 17));
  }
  return fmt::format("{:.{}f}", value, std::clamp(-last_digit, 0, 17));
}

std::string feature_value_text(const Description& description, Index feature, double value) {
  return description.is_indicator[feature] && !std::isnan(value)
             ? percent(value)
             : rounded(value, description.moments.overall_spreads[feature]);
}

std::string trait_text(const Description& description, int cluster, Description::Trait trait) {
  const auto [feature, contrast] = trait;
  const char* direction = description.is_indicator[feature] ? "" : contrast > 0 ? "high " : "low ";
  return fmt::format(
      "{}{} ({})", direction, column_title(description.features[feature]),
      feature_value_text(description, feature, description.moments.means(cluster, feature)));
}

std::string traits_text(const Description& description, int cluster) {
  std::vector<std::string> texts;
  for (const Description::Trait trait : description.clusters[cluster].traits) {
    texts.push_back(trait_text(description, cluster, trait));
  }
  return fmt::format("{}", fmt::join(texts, ", "));
}

std::string breakdown_text(const Description::Breakdown& breakdown, int cluster,
                           std::size_t most_categories) {
  if (!breakdown.means.empty()) {
    const double mean = breakdown.means[cluster];
    return std::isnan(mean) ? "" : fmt::format("mean {}", rounded(mean, std::abs(mean) / 100));
  }
  std::vector<std::string> texts;
  for (const auto& [category, share] : breakdown.commonest[cluster]) {
    if (texts.size() == most_categories) break;
    texts.push_back(fmt::format("{} ({})", category, percent(share)));
  }
  return fmt::format("{}", fmt::join(texts, ", "));
}

std::span<const std::string> row_names(const Provenance& from) {
  if (!from.table.names.empty()) return from.table.names;
  // A table numbers categories by first appearance, so those that all differ are in row order.
  for (const OtherColumn& column : from.table.other_columns) {
    if (column.categories.size() == from.table.rows.size()) return column.categories;
  }
  return {};
}

std::vector<int> largest_clusters(const Description& description, std::size_t most) {
  std::vector<int> labels(description.clusters.size());
  std::iota(labels.begin(), labels.end(), 0);
  std::ranges::stable_sort(labels, std::greater{},
                           [&](int label) { return description.clusters[label].size; });
  labels.resize(std::min(labels.size(), most));
  std::ranges::sort(labels);
  return labels;
}

std::optional<Message> remark_on_influences(const Description& description,
                                            std::span<const Column> columns) {
  constexpr double kLittleExplained = 0.05;
  constexpr double kWeakening = 0.25;
  if (description.influences.empty()) return std::nullopt;
  if (description.explained < kLittleExplained) {
    return Message(
        "the clusters' means account for only {} of the variation, so any difference "
        "between the clusters lies in their shapes, or in a few rows",
        percent(description.explained));
  }
  double share = 0;
  bool has_measurements = false;
  std::vector<std::string> weights;
  for (const Description::Influence& influence : description.influences) {
    has_measurements = has_measurements || !influence.is_categorical;
    if (!influence.is_categorical) continue;
    share += influence.share;
    const auto column = std::ranges::find(columns, influence.column, &Column::name);
    const double weight = column == columns.end() ? 1 : column->weight;
    weights.push_back(fmt::format("{}={:.2g}", influence.column, kWeakening * weight));
  }
  if (share <= 0.5 || !has_measurements) return std::nullopt;
  return Message("categories make {} of the separation; {} would give the measurements more say",
                 percent(share),
                 Option{"column-weights", fmt::format("{}", fmt::join(weights, ","))});
}

const Stability* measured_stability(const Fit& fitted) {
  return fitted.stability && fitted.stability->refits > 0 ? &*fitted.stability : nullptr;
}

double mean_stability(const Stability& stability) {
  return std::accumulate(stability.rows.begin(), stability.rows.end(), 0.0) /
         static_cast<double>(stability.rows.size());
}

Firmness firmness_of(const Stability& stability, int cluster) {
  const double stays = stability.clusters[cluster];
  return stays >= 0.7 ? Firmness::stable : stays >= 0.4 ? Firmness::doubtful : Firmness::unstable;
}

int count_stable(const Stability& stability) {
  int stable = 0;
  for (int k = 0; k < std::ssize(stability.clusters); ++k)
    stable += firmness_of(stability, k) == Firmness::stable ? 1 : 0;
  return stable;
}

std::string_view to_string(Firmness firmness) {
  if (firmness == Firmness::stable) return "stable";
  return firmness == Firmness::doubtful ? "doubtful" : "unstable";
}

}  // namespace sonclust::detail
