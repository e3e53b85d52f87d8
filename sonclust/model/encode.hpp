#pragma once

#include <span>
#include <vector>

#include <sonclust/data.hpp>

namespace sonclust::detail {

/// The column's name, or else its position. `columns` is empty, or describes every column.
std::string column_name(std::span<const Column> columns, Index column);

/// The features of a table: its columns of numbers, in order, and then an indicator (one-hot)
/// feature for each category that occurs in each categorical column.
std::vector<Feature> list_features(const Matrix& cells, std::span<const Column> columns);

/// The value of a feature, before any standardising, in a row whose column holds `cell`.
double feature_value(const Feature& feature, double cell);

/// The table of those features. A gap is NaN in each feature of its column.
Matrix encode(Matrix cells, std::span<const Feature> features);

/// Multiplies each feature by the weight of its column, and divides its spread by that. Throws
/// InputError on a weight that is not positive, or that takes a number out of range.
void weigh(Matrix& points, std::span<Feature> features, std::span<const Column> columns);

}  // namespace sonclust::detail
