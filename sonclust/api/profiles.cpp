#include "sonclust/api/profiles.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "sonclust/api/breakdowns.hpp"
#include "sonclust/model/encode.hpp"
#include "sonclust/model/sparse_rows.hpp"

namespace sonclust::detail {
namespace {

using Trait = Description::Trait;

constexpr std::size_t kTraitsTold = 3;
constexpr std::size_t kTypicalRows = 3;
/// In standard deviations. A smaller difference sets nothing apart.
constexpr double kLeastContrast = 0.3;
/// Of wide sparse data, as many columns are described as fill this many cells, but at least so
/// many.
constexpr Index kSparseCells = 4'000'000;
constexpr Index kFewestSparseColumns = 1000;

Membership membership_of(const Fit& fitted, const Request& request) {
  Membership members{{fitted.clustering.labels, fitted.clustering.clusters}, {}};
  for (const int row : fitted.rows) {
    members.weights.push_back(request.weights.empty() ? 1 : request.weights[row]);
  }
  return members;
}

/// The columns with the largest sums of squares between the clusters, in rising order.
std::vector<int> most_telling_columns(const SparseMatrix& matrix, const Membership& members) {
  std::vector<long double> between(matrix.cols);
  std::vector<long double> overall(matrix.cols);
  std::vector<long double> sums(matrix.cols);
  long double whole = 0;
  for (int k = 0; k < members.clusters(); ++k) {
    long double weight = 0;
    for (const Index row : members.rows[k]) {
      const auto [columns, values] = row_of(matrix, row);
      const long double own = members.weights[row];
      weight += own;
      for (std::size_t e = 0; e < columns.size(); ++e) sums[columns[e]] += own * values[e];
    }
    whole += weight;
    for (const Index row : members.rows[k]) {
      for (const int c : row_of(matrix, row).columns) {
        between[c] += sums[c] * sums[c] / weight;
        overall[c] += std::exchange(sums[c], 0);
      }
    }
  }
  for (Index c = 0; c < matrix.cols; ++c) between[c] -= overall[c] * overall[c] / whole;
  std::vector<int> chosen(matrix.cols);
  std::iota(chosen.begin(), chosen.end(), 0);
  std::ranges::stable_sort(chosen, std::greater{}, [&](int c) { return between[c]; });
  const Index most = std::max(kFewestSparseColumns, kSparseCells / matrix.rows());
  chosen.resize(std::min(matrix.cols, most));
  std::ranges::sort(chosen);
  return chosen;
}

Matrix dense_columns(const SparseMatrix& matrix, std::span<const int> chosen) {
  std::vector<int> places(matrix.cols, -1);
  for (int place = 0; const int c : chosen) places[c] = place++;
  Matrix dense(matrix.rows(), std::ssize(chosen));
  for (Index row = 0; row < matrix.rows(); ++row) {
    const auto [columns, values] = row_of(matrix, row);
    for (std::size_t e = 0; e < columns.size(); ++e) {
      if (places[columns[e]] >= 0) dense(row, places[columns[e]]) = values[e];
    }
  }
  return dense;
}

/// What stands for the features of sparse rows that were embedded.
struct SparseFeatures {
  std::vector<Feature> features;
  Matrix values;
  Variation in_model;
};

SparseFeatures choose_features(SparseMatrix rows, const Request& request,
                               const Membership& members) {
  const std::vector<int> used = drop_empty_columns(rows);
  SparseMatrix scaled = rows;
  if (request.metric == Metric::cosine) normalize_rows(scaled);
  const std::vector<int> chosen = most_telling_columns(scaled, members);
  SparseFeatures found;
  found.in_model = analyse_variance(dense_columns(scaled, chosen), members);
  found.values = dense_columns(rows, chosen);
  for (const int c : chosen) {
    found.features.push_back({column_name(request.columns, used[c]), used[c]});
  }
  return found;
}

std::vector<Description::Influence> find_influences(std::span<const Feature> features,
                                                    const Variation& in_model,
                                                    std::span<const Column> columns) {
  struct Sums {
    long double between = 0;
    long double total = 0;
    bool is_categorical = false;
  };
  std::map<Index, Sums> by_column;
  long double between = 0;
  for (std::size_t f = 0; f < features.size(); ++f) {
    Sums& sums = by_column[features[f].column];
    sums.between += in_model.between[f];
    sums.total += in_model.total[f];
    sums.is_categorical = features[f].category.has_value();
    between += in_model.between[f];
  }
  std::vector<Description::Influence> found;
  if (between == 0) return found;
  for (const auto& [column, sums] : by_column) {
    found.push_back({column_name(columns, column), share_of(sums.between, between),
                     share_of(sums.between, sums.total), sums.is_categorical});
  }
  std::ranges::stable_sort(found, std::greater{}, &Description::Influence::share);
  return found;
}

/// `others` is the share of all weight that lies outside the cluster.
std::vector<Trait> find_traits(int cluster, double others, const Moments& moments,
                               std::span<const Feature> features) {
  const auto strength = [](const Trait& trait) { return std::abs(trait.contrast); };
  std::vector<Trait> traits;
  for (Index f = 0; f < std::ssize(features) && others > 0; ++f) {
    const double half_offset = moments.means(cluster, f) / 2 - moments.overall_means[f] / 2;
    const Trait trait{f, half_offset / moments.overall_spreads[f] * 2 / others};
    // A category that is rare in a cluster says less than the one that is common there.
    const double telling = features[f].category ? trait.contrast : strength(trait);
    if (!(telling >= kLeastContrast)) continue;
    if (!traits.empty() && features[traits.back().feature].column == features[f].column) {
      if (telling > strength(traits.back())) traits.back() = trait;
    } else {
      traits.push_back(trait);
    }
  }
  const auto end = traits.begin() + std::min(traits.size(), kTraitsTold);
  std::ranges::partial_sort(traits, end, {}, [&](const Trait& trait) {
    return std::pair(-strength(trait), trait.feature);
  });
  return {traits.begin(), end};
}

std::vector<int> find_typical_rows(const Matrix& points, std::span<const Index> rows,
                                   std::span<const double> mean) {
  std::vector<std::pair<long double, int>> ranked;
  ranked.reserve(rows.size());
  for (const Index row : rows) {
    long double squared = 0;
    for (Index c = 0; c < points.cols(); ++c) {
      const long double offset = static_cast<long double>(points(row, c)) - mean[c];
      squared += offset * offset;
    }
    ranked.emplace_back(squared, row);
  }
  std::vector<int> typical(std::min(rows.size(), kTypicalRows));
  std::ranges::partial_sort(ranked, ranked.begin() + std::ssize(typical));
  for (std::size_t k = 0; k < typical.size(); ++k) typical[k] = ranked[k].second;
  return typical;
}

long double sum_of(std::span<const long double> terms) {
  return std::accumulate(terms.begin(), terms.end(), 0.0L);
}

}  // namespace

Description describe_clusters(const Fit& fitted, const Request& request, Matrix unscaled) {
  const Membership members = membership_of(fitted, request);
  const Variation in_model = analyse_variance(fitted.model.points, members);
  Description found;
  found.explained = share_of(sum_of(in_model.between), sum_of(in_model.total));
  std::vector<Feature> features = fitted.features;
  if (fitted.sparse_rows) {
    SparseFeatures sparse = choose_features(*fitted.sparse_rows, request, members);
    features = std::move(sparse.features);
    found.values = std::move(sparse.values);
    found.influences = find_influences(features, sparse.in_model, request.columns);
  } else {
    found.values = std::move(unscaled);
    found.influences = find_influences(features, in_model, request.columns);
  }
  for (const Feature& feature : features) {
    found.features.push_back(feature.name);
    found.is_indicator.push_back(feature.category.has_value());
  }
  if (!features.empty()) {
    found.moments = found.values.rows() == 0 ? in_model.moments
                                             : analyse_variance(found.values, members).moments;
  }

  const long double whole = std::accumulate(members.weights.begin(), members.weights.end(), 0.0L);
  for (int k = 0; k < members.clusters(); ++k) {
    long double weight = 0;
    for (const Index row : members.rows[k]) weight += members.weights[row];
    found.clusters.push_back(
        {static_cast<int>(members.rows[k].size()), static_cast<double>(weight),
         find_traits(k, share_of(whole - weight, whole), found.moments, features),
         find_typical_rows(fitted.model.points, members.rows[k], in_model.moments.means.row(k))});
  }
  found.others = break_down(request.other_columns, fitted.rows, members);
  return found;
}

}  // namespace sonclust::detail
