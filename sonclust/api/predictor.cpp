#include <sonclust/predictor.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <sonclust/error.hpp>

#include "base/words.hpp"
#include "solver/library_threads.hpp"
#include "sonclust/graph/graph.hpp"
#include "sonclust/model/encode.hpp"
#include "sonclust/model/features.hpp"
#include "sonclust/model/nearest_rows.hpp"
#include "sonclust/model/row_choice.hpp"

namespace sonclust {
namespace {

using namespace detail;

SparseMatrix as_sparse(const Data& data) {
  if (const auto* sparse = std::get_if<SparseMatrix>(&data)) {
    validate(*sparse);
    return tidy_rows(*sparse, singletons(static_cast<int>(sparse->rows())).labels);
  }
  const auto& dense = std::get<Matrix>(data);
  SparseMatrix sparse{dense.cols()};
  for (Index i = 0; i < dense.rows(); ++i) {
    for (int c = 0; c < dense.cols(); ++c) {
      if (dense(i, c) == 0) continue;
      sparse.columns.push_back(c);
      sparse.values.push_back(dense(i, c));
    }
    sparse.starts.push_back(std::ssize(sparse.values));
  }
  return sparse;
}

using detail::cell_of;

double cell_of(const Matrix& rows, Index row, Index column) { return rows(row, column); }

template <class Rows>
Matrix features_of(const Rows& rows, std::span<const Feature> features) {
  Matrix points(rows.rows(), std::ssize(features));
  for (Index i = 0; i < points.rows(); ++i) {
    std::ranges::transform(features, points.row(i).begin(), [&](const Feature& feature) {
      const double value = feature_value(feature, cell_of(rows, i, feature.column));
      if (std::isinf(value)) refuse_cell(i, feature.name, value);
      return feature.spread > 0 ? (value - feature.centre) / feature.spread : 0;
    });
    if (std::ranges::all_of(points.row(i), [](double value) { return std::isnan(value); })) {
      throw InputError(Message("row {} has no value to go by", Row{i}));
    }
  }
  return points;
}

/// A gap would leave the length of its row unknown, so it counts as zero. A sparse row may have
/// entries only in columns that the model lacks, and is then as far from all rows.
void normalize_queries(Matrix& points, const SparseMatrix* sparse) {
  for (Index i = 0; i < points.rows(); ++i) {
    for (double& value : points.row(i)) value = std::isnan(value) ? 0 : value;
    const bool is_zero = std::ranges::count(points.row(i), 0.0) == points.cols();
    if (is_zero && sparse != nullptr && !row_of(*sparse, i).values.empty()) continue;
    normalize_row(points.row(i), i);
  }
}

}  // namespace

struct Predictor::State {
  std::vector<int> nearest_dense(const Data& rows, Workers& workers) const {
    const auto* dense = std::get_if<Matrix>(&rows);
    const SparseMatrix sparse = dense != nullptr ? SparseMatrix() : as_sparse(rows);
    Matrix points =
        dense != nullptr ? features_of(*dense, features) : features_of(sparse, features);
    if (metric == Metric::cosine) normalize_queries(points, dense != nullptr ? nullptr : &sparse);
    return dense_index->find(std::move(points), workers);
  }

  std::vector<int> nearest_by_distances(const Data& rows) const {
    const auto* distances = std::get_if<Matrix>(&rows);
    if (distances == nullptr) throw InputError("precomputed distances cannot be sparse");
    std::vector<int> nearest;
    for (Index i = 0; i < distances->rows(); ++i) {
      const auto distance = [&](int row) {
        const double value = (*distances)(i, row);
        if (!std::isfinite(value)) refuse_cell(i, std::to_string(row), value);
        return value;
      };
      nearest.push_back(
          static_cast<int>(std::ranges::min_element(kept, {}, distance) - kept.begin()));
    }
    return nearest;
  }

  SparseMatrix checked(const Data& rows) const {
    SparseMatrix sparse = as_sparse(rows);
    require_finite(sparse, {});
    if (metric == Metric::cosine) normalize_rows(sparse);
    return sparse;
  }

  std::vector<int> labels;
  std::vector<int> kept;  // The rows that have points.
  Metric metric = Metric::euclidean;
  std::vector<Feature> features;
  Index columns = 0;
  std::unique_ptr<NearestDenseRows> dense_index;
  std::unique_ptr<NearestSparseRows> sparse_index;
};

Predictor::Predictor(const Fit& fitted)
    : Predictor(fitted.sparse_rows ? Data(*fitted.sparse_rows) : Data(fitted.model.points),
                fitted.labels, fitted.metric, fitted.features, fitted.data_columns) {}

Predictor::Predictor(Data points, std::vector<int> labels, Metric metric,
                     std::vector<Feature> features, Index data_columns) {
  auto state = std::make_shared<State>(
      State{std::move(labels), {}, metric, std::move(features), data_columns, {}, {}});
  for (int row = 0; row < std::ssize(state->labels); ++row) {
    if (state->labels[row] >= 0) state->kept.push_back(row);
  }
  const auto [rows, columns] = shape_of(points);
  const auto is_outside = [&](const Feature& one) {
    return one.column < 0 || one.column >= data_columns;
  };
  const bool fits =
      metric == Metric::precomputed
          ? std::ssize(state->labels) == data_columns
          : rows == std::ssize(state->kept) && columns > 0 &&
                columns == (state->features.empty() ? data_columns : std::ssize(state->features));
  if (!fits || state->kept.empty() || std::ranges::any_of(state->features, is_outside)) {
    throw InputError("the points, the labels and the features are not those of one fit");
  }
  if (const auto* dense = std::get_if<Matrix>(&points); metric != Metric::precomputed) {
    if (dense == nullptr) {
      state->sparse_index = std::make_unique<NearestSparseRows>(state->checked(points));
    } else {
      if (state->features.empty()) state->features = list_features(*dense, {});
      state->dense_index = std::make_unique<NearestDenseRows>(*dense);
    }
  }
  state_ = std::move(state);
}

std::vector<int> Predictor::predict(const Data& rows, int threads) const {
  const State& state = *state_;
  if (const Index columns = shape_of(rows).second; columns != state.columns) {
    throw InputError(Message("the new rows have {}, but the data had {}",
                             counted(columns, "column"), state.columns));
  }
  const SerialLibraries serial;
  Workers workers(threads);
  std::vector<int> labels = state.dense_index ? state.nearest_dense(rows, workers)
                            : state.sparse_index
                                ? state.sparse_index->find(state.checked(rows), workers)
                                : state.nearest_by_distances(rows);
  for (int& label : labels) label = state.labels[state.kept[label]];
  return labels;
}

}  // namespace sonclust
