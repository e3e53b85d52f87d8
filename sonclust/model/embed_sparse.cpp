// A Cholesky factor of the rows' own inner products would give coordinates, but their error would
// follow the lengths of the rows, and so drown the distance between two that are near. So what is
// factored are the steps along a minimum spanning tree, each scaled to length 1, and a row's
// coordinates are the sum of the steps that lead to it. No step on the way between two rows is
// longer than their distance, so each distance keeps its own relative accuracy.

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include <sonclust/error.hpp>

#include "base/table_summary.hpp"
#include "solver/library_threads.hpp"
#include "sonclust/model/all_distances.hpp"
#include "sonclust/model/embedding.hpp"
#include "sonclust/model/gram_factor.hpp"
#include "sonclust/model/sparse_rows.hpp"

namespace sonclust::detail {
namespace {

bool are_equal(SparseRow a, SparseRow b) {
  return std::ranges::equal(a.columns, b.columns) && std::ranges::equal(a.values, b.values);
}

/// The distinct rows, in the order of their hashes, and for each row its place among them.
std::pair<SparseMatrix, std::vector<int>> distinct_rows(const SparseMatrix& matrix) {
  std::vector<std::pair<std::uint64_t, int>> order;
  for (int i = 0; i < matrix.rows(); ++i) {
    const auto [columns, values] = row_of(matrix, i);
    std::uint64_t hash = hash_row(values);
    for (const int column : columns) hash = mix(hash + 1, column);
    order.emplace_back(hash, i);
  }
  std::ranges::sort(order);
  std::vector<int> firsts;
  std::vector<int> places(order.size());
  for (const auto& [hash, i] : order) {
    if (firsts.empty() || !are_equal(row_of(matrix, firsts.back()), row_of(matrix, i))) {
      firsts.push_back(i);
    }
    places[i] = static_cast<int>(firsts.size()) - 1;
  }
  return {tidy_rows(matrix, firsts), std::move(places)};
}

/// A branch of the tree. Its parent was reached before it.
struct Step {
  int parent = 0;
  int child = 0;
  double length = 0;
};

/// Prim's method, from the shortest row, which is returned as a step from itself. Its distances are
/// rough for rows that are very near, which only changes the choice among such rows.
std::vector<Step> spanning_tree(const SparseMatrix& rows, Workers& workers) {
  const SparseProducts index(rows);
  const std::span<const double> squares = index.squares();
  const auto root = static_cast<int>(std::ranges::min_element(squares) - squares.begin());
  std::vector<Step> tree{{root, root}};
  std::vector<Step> outside;
  for (int i = 0; i < rows.rows(); ++i) {
    if (i != root) outside.push_back({root, i, std::numeric_limits<double>::infinity()});
  }
  std::vector<double> products(rows.rows());
  while (!outside.empty()) {
    workers.checkpoint();
    const int last = tree.back().child;
    index.multiply(row_of(rows, last), products);
    for (Step& step : outside) {
      const double squared = squares[last] + squares[step.child] - 2 * products[step.child];
      if (squared < step.length) step = {last, step.child, squared};
    }
    std::swap(*std::ranges::min_element(outside, {}, &Step::length), outside.back());
    tree.push_back(outside.back());
    outside.pop_back();
  }
  return tree;
}

/// A row of length 1 for each step, or of none for the root. Sets the lengths of the steps.
SparseMatrix directions_of(std::span<Step> tree, const SparseMatrix& rows) {
  SparseMatrix directions{rows.cols};
  for (Step& step : tree) {
    for_each_difference(row_of(rows, step.child), row_of(rows, step.parent),
                        [&](int c, double gap) {
                          if (gap == 0) return;
                          directions.columns.push_back(c);
                          directions.values.push_back(gap);
                        });
    const std::span<double> entries =
        std::span(directions.values).subspan(directions.starts.back());
    step.length = 0;
    for (const double entry : entries) step.length = std::hypot(step.length, entry);
    for (double& entry : entries) entry /= step.length;
    directions.starts.push_back(std::ssize(directions.values));
  }
  return directions;
}

/// The way back. A point is the root plus some multiple of each pivot's direction, and a triangular
/// solve finds those multiples.
struct Basis {
  SparseMatrix root;
  SparseMatrix directions;
  Matrix triangle;  ///< The coordinates of those directions.

  Matrix operator()(Matrix points) const {
    const Index rank = directions.rows();
    if (rank > 0) {
      const SerialLibraries serial;
      const LibraryCall call;
      cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, points.rows(),
                  rank, 1, triangle.values().data(), rank, points.values().data(), rank);
    }
    Matrix wide(points.rows(), root.cols);
    for (Index p = 0; p < points.rows(); ++p) {
      const auto add = [&](SparseRow row, double factor) {
        for (std::size_t k = 0; k < row.columns.size(); ++k) {
          wide(p, row.columns[k]) += factor * row.values[k];
        }
      };
      for (Index axis = 0; axis < rank; ++axis) add(row_of(directions, axis), points(p, axis));
      add(row_of(root, 0), 1);
    }
    return wide;
  }
};

}  // namespace

Embedding embed_sparse(const SparseMatrix& matrix, Workers& workers) {
  auto [rows, places] = distinct_rows(matrix);
  const int exponent = exponent_of(rows.values);
  SparseMatrix scaled = rows;
  for (double& value : scaled.values) value = std::ldexp(value, -exponent);
  std::vector<Step> tree = spanning_tree(scaled, workers);
  const SparseMatrix directions = directions_of(tree, scaled);

  const SparseProducts index(directions);
  const Gram gram{
      {index.squares().begin(), index.squares().end()},
      std::vector<double>(tree.size(), 1.0),
      [&](int k, std::span<double> out) { index.multiply(row_of(directions, k), out); }};
  const GramFactor factor = factor_gram(gram, workers);
  if (factor.is_indefinite) throw InputError("the sparse rows could not be given coordinates");
  const Matrix& steps = factor.coordinates;

  Matrix points(rows.rows(), steps.cols());
  for (Index k = 1; k < std::ssize(tree); ++k) {
    const double length = std::ldexp(tree[k].length, exponent);
    for (Index c = 0; c < points.cols(); ++c) {
      points(tree[k].child, c) = points(tree[k].parent, c) + length * steps(k, c);
    }
  }
  auto basis = std::make_shared<Basis>(Basis{tidy_rows(rows, std::span(&tree[0].child, 1)),
                                             tidy_rows(directions, factor.pivots),
                                             select_rows(steps, factor.pivots)});
  Notice remark(
      "embedded",
      Message("the sparse rows were rotated into {} coordinates, which keeps their "
              "distances up to rounding; the proof is about those coordinates, which the "
              "certificate holds, and gives no bound on the centroids in the data's columns",
              points.cols()));
  remark.is_warning = false;
  Embedding embedding{select_rows(points, places),
                      {std::move(remark)},
                      [basis](const Matrix& some) { return (*basis)(some); }};
  const auto are_copies = [&](int i, int j) {
    return are_equal(row_of(matrix, i), row_of(matrix, j));
  };
  if (auto collapsed = find_collapsed_rows(embedding.points, are_copies)) {
    embedding.notices.push_back(std::move(*collapsed));
  }
  return embedding;
}

}  // namespace sonclust::detail
