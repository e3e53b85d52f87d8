// The part of a Preparation that gives the rows their coordinates.

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "base/memory.hpp"
#include "base/table_summary.hpp"
#include "base/words.hpp"
#include "sonclust/api/prepare.hpp"
#include "sonclust/model/doubts.hpp"
#include "sonclust/model/encode.hpp"
#include "sonclust/model/features.hpp"
#include "sonclust/model/gram_factor.hpp"
#include "sonclust/model/impute.hpp"
#include "sonclust/model/row_choice.hpp"
#include "sonclust/model/sparse_rows.hpp"

namespace sonclust::detail {
namespace {

/// Copies of the features that a fit holds: for every row, and besides for every distinct one.
constexpr double kCopiesOfRow = 2;
constexpr double kCopiesOfPoint = 10;

/// Refuses indicators that would not fit, before they are made, and names the column with the most.
void require_memory_for_categories(const Matrix& cells, std::span<const Feature> features,
                                   std::span<const Column> columns) {
  if (!features.back().category) return;
  std::map<Index, Index> widths;
  for (const Feature& feature : features) widths[feature.column] += feature.category ? 1 : 0;
  const auto [column, width] =
      *std::ranges::max_element(widths, {}, [](const auto& one) { return one.second; });
  Index points = 0;
  for (Index row = 0; const int first : first_identical_rows(cells))
    points += first == row++ ? 1 : 0;
  const double copies = kCopiesOfRow * cells.rows() + kCopiesOfPoint * points;
  require_memory(copies * sizeof(double) * features.size(),
                 Message("{} has {} different values, and a feature for each",
                         Message::Column{column_name(columns, column)}, width),
                 Message("if it holds names, leave it out of {}", Option{"categorical"}));
}

/// Puts narrow rows back among the columns of the data, of which they have the `used` ones.
Matrix widen(const Matrix& narrow, std::span<const int> used, Index columns) {
  require_memory(2.0 * sizeof(double) * narrow.rows() * columns,
                 fmt::format("a table of {} centroids in {} columns", narrow.rows(), columns),
                 "ask for fewer clusters");
  Matrix wide(narrow.rows(), columns);
  for (Index i = 0; i < narrow.rows(); ++i) {
    for (Index k = 0; k < narrow.cols(); ++k) wide(i, used[k]) = narrow(i, k);
  }
  return wide;
}

[[noreturn]] void refuse_option(const char* option, const char* data) {
  throw InputError(Message("{} does not apply to {}", Option{option}, data));
}

void refuse_column_options(std::span<const Column> columns, const char* data) {
  for (const Column& column : columns) {
    if (column.is_categorical) refuse_option("categorical", data);
    if (column.weight != 1) refuse_option("column-weights", data);
  }
}

}  // namespace

Matrix Preparation::make_points() {
  auto* dense = std::get_if<Matrix>(&data_);
  if (request_.metric == Metric::precomputed) {
    if (dense != nullptr) return from_distances(*dense);
    throw InputError(Message("precomputed distances cannot be sparse; give a sparse graph as {}",
                             Option{"edges"}));
  }
  return with_callers_rows([&] {
    if (dense == nullptr) return from_sparse(std::get<SparseMatrix>(data_));
    const bool keeps_all = std::ssize(prepared_.rows) == dense->rows();
    Matrix cells = std::exchange(*dense, {});
    if (!keeps_all) cells = select_rows(cells, prepared_.rows);
    return from_table(std::move(cells), request_.columns);
  });
}

Matrix Preparation::from_table(Matrix cells, std::span<const Column> columns) {
  for (Index c = 0; c < cells.cols() && request_.impute; ++c) {
    Index row = 0;
    while (row < cells.rows() && std::isnan(cells(row, c))) ++row;
    if (row < cells.rows()) continue;
    throw InputError(Message("{} has no values to impute from; {} leaves it out",
                             Message::Column{column_name(columns, c)}, Option{"ignore"}));
  }
  const std::vector<Feature>& features = prepared_.features = list_features(cells, columns);
  require_memory_for_categories(cells, features, columns);
  for (Notice& notice : doubt_categories(cells.rows(), features, columns)) note(std::move(notice));
  Matrix points = encode(std::move(cells), features);
  const bool is_weighted =
      std::ranges::any_of(columns, [](const Column& column) { return column.weight != 1; });
  if (request_.describe && (request_.impute || request_.standardize || is_weighted ||
                            request_.metric == Metric::cosine)) {
    unscaled_ = points;
  }
  if (request_.impute) fill_gaps(points);
  for (Notice& notice :
       doubt_features(points, features, columns, numbers_, !request_.standardize)) {
    note(std::move(notice));
  }
  scale(points, columns);
  return points;
}

void Preparation::fill_gaps(Matrix& points) {
  const std::vector<ImputedCell>& cells = prepared_.imputed =
      impute(points, prepared_.features, workers_);
  if (cells.empty()) return;
  Notice remark("imputed",
                Message("filled {} from the nearest rows; the proof is about the filled table",
                        counted(std::ssize(cells), "missing cell")));
  for (const ImputedCell& cell : cells) {
    if (remark.rows.empty() || remark.rows.back() != cell.point) remark.rows.push_back(cell.point);
  }
  remark.option = "impute";
  remark.is_warning = false;
  note(std::move(remark));
}

void Preparation::scale(Matrix& points, std::span<const Column> columns) {
  if (request_.standardize) {
    for (Index f = 0; const auto& [centre, spread, is_rounding] : standardize(points)) {
      Feature& feature = prepared_.features[f++];
      feature.centre = centre;
      feature.spread = spread;
      if (!is_rounding) continue;
      note({"constant_feature", Message("{} varies only by rounding, so {} counts it as constant",
                                        Message::Column{feature.name}, Option{"standardize"})});
    }
  }
  weigh(points, prepared_.features, columns);
  if (request_.metric == Metric::cosine) normalize_rows(points);
}

/// Each step changes the data more than the one before, and is taken only if that was not enough.
Matrix Preparation::from_sparse(const SparseMatrix& given) {
  SparseMatrix rows = tidy_rows(given, prepared_.rows);
  require_finite(rows, request_.columns);  // Entries of one cell may have added up to infinity.
  const bool is_narrow = is_fit_to_be_dense(rows);
  SparseMatrix narrow = rows;
  const std::vector<int> used = is_narrow ? std::vector<int>() : drop_empty_columns(narrow);
  require_memory_to_embed(
      rows.rows(), std::min(rows.rows(), narrow.cols),
      fmt::format("a sparse matrix of the shape ({}, {})", given.rows(), given.cols));
  if (is_narrow) return from_table(to_dense(rows), request_.columns);

  prepared_.restore = [used, columns = rows.cols](const Matrix& some) {
    return widen(some, used, columns);
  };
  if (is_fit_to_be_dense(narrow)) {
    std::vector<Column> columns;
    for (const int c : used) {
      columns.push_back(request_.columns.empty() ? Column{std::to_string(c)} : request_.columns[c]);
      if (columns.back().is_categorical) refuse_option("categorical", "a wide sparse matrix");
    }
    Matrix points = from_table(to_dense(narrow), columns);
    for (Feature& feature : prepared_.features) feature.column = used[feature.column];
    return points;
  }

  if (request_.standardize)
    refuse_option("standardize", "a sparse matrix that is too wide to be made dense");
  refuse_column_options(request_.columns, "a wide sparse matrix");
  if (request_.metric == Metric::cosine) normalize_rows(narrow);
  Embedding embedding = embed_sparse(narrow, workers_);
  prepared_.restore = [widened = std::move(prepared_.restore),
                       rotated = std::move(embedding.restore)](const Matrix& some) {
    return widened(rotated(some));
  };
  prepared_.sparse_rows = std::move(rows);
  return adopt(std::move(embedding));
}

Matrix Preparation::from_distances(Matrix& distances) {
  if (request_.standardize) refuse_option("standardize", "distances");
  refuse_column_options(request_.columns, "distances");
  renumbering_errors(request_.row_numbers, [&] { repair_distances(distances, workers_); });
  return adopt(embed_distances(distances, prepared_.rows, Scaling::quickest, workers_));
}

std::optional<Matrix> Preparation::points_by_classical_scaling() {
  if (request_.metric != Metric::precomputed) return std::nullopt;
  return embed_distances(std::get<Matrix>(data_), prepared_.rows, Scaling::classical, workers_)
      .points;
}

Matrix Preparation::adopt(Embedding embedding) {
  for (Notice& notice : embedding.notices) note(std::move(notice));
  return std::move(embedding.points);
}

}  // namespace sonclust::detail
