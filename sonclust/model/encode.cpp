#include "sonclust/model/encode.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include <fmt/format.h>

#include <sonclust/error.hpp>

namespace sonclust::detail {
namespace {

std::string category_name(const Column& column, const std::string& name, double number) {
  if (column.categories.empty()) return fmt::format("{}", number);
  if (number < 0 || number >= static_cast<double>(column.categories.size()) ||
      number != std::floor(number)) {
    throw InputError(Message("{} holds {}, but its categories are numbered 0 to {}",
                             Message::Column{name}, number, column.categories.size() - 1));
  }
  return column.categories[static_cast<Index>(number)];
}

}  // namespace

std::string column_name(std::span<const Column> columns, Index column) {
  const bool has_name = !columns.empty() && !columns[column].name.empty();
  return has_name ? columns[column].name : std::to_string(column);
}

std::vector<Feature> list_features(const Matrix& cells, std::span<const Column> columns) {
  std::vector<Feature> features;
  for (Index c = 0; c < cells.cols(); ++c) {
    if (columns.empty() || !columns[c].is_categorical) {
      features.push_back({column_name(columns, c), c});
    }
  }
  for (Index c = 0; c < std::ssize(columns); ++c) {
    if (!columns[c].is_categorical) continue;
    std::set<double> numbers;
    for (Index i = 0; i < cells.rows(); ++i) {
      if (!std::isnan(cells(i, c))) numbers.insert(cells(i, c) + 0.0);
    }
    const std::string name = column_name(columns, c);
    for (const double number : numbers) {
      features.push_back({name + "=" + category_name(columns[c], name, number), c, number});
    }
  }
  return features;
}

double feature_value(const Feature& feature, double cell) {
  // Imputing orders the rows by their bits, so every gap must be the same NaN.
  if (std::isnan(cell)) return std::numeric_limits<double>::quiet_NaN();
  if (!feature.category) return cell;
  return cell == *feature.category ? 1 : 0;
}

Matrix encode(Matrix cells, std::span<const Feature> features) {
  if (!features.back().category) {
    for (double& cell : cells.values()) cell = feature_value(features.back(), cell);
    return cells;
  }
  Matrix points(cells.rows(), std::ssize(features));
  for (Index i = 0; i < points.rows(); ++i) {
    std::ranges::transform(features, points.row(i).begin(), [&](const Feature& feature) {
      return feature_value(feature, cells(i, feature.column));
    });
  }
  return points;
}

void weigh(Matrix& points, std::span<Feature> features, std::span<const Column> columns) {
  for (Index f = 0; f < points.cols() && !columns.empty(); ++f) {
    const double weight = columns[features[f].column].weight;
    if (weight == 1) continue;
    const Message subject("{} gives {} the weight {}", Message::Option{"column-weights"},
                          Message::Column{column_name(columns, features[f].column)}, weight);
    if (!(weight > 0)) {
      throw InputError(Message("{}, but a weight must be positive; {} leaves a column out", subject,
                               Message::Option{"ignore"}));
    }
    bool is_in_range = std::isfinite(weight) && std::isfinite(features[f].spread /= weight);
    for (Index i = 0; i < points.rows(); ++i) is_in_range &= std::isfinite(points(i, f) *= weight);
    if (!is_in_range) throw InputError(subject + ", which takes its numbers out of range");
  }
}

}  // namespace sonclust::detail
