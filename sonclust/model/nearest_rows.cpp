#include "sonclust/model/nearest_rows.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include <nanoflann.hpp>

#include "sonclust/graph/graph.hpp"
#include "sonclust/graph/vectors.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {
namespace {

constexpr Index kMostTreeFeatures = 15;
constexpr int kLeafSize = 16;

/// The least squared distance so far, and its row. It has the members that nanoflann calls.
struct Nearest {
  using IndexType = unsigned;
  using DistanceType = double;

  /// A little beyond the best, because the tree drops ties.
  double worstDist() const { return best.first * (1 + 1e-9) + std::numeric_limits<double>::min(); }
  bool addPoint(double squared, Index row) {
    best = std::min(best, {squared, static_cast<int>(row)});
    return true;
  }
  bool full() const { return true; }
  std::size_t size() const { return 1; }
  bool empty() const { return false; }
  void sort() const {}

  std::pair<double, int> best{std::numeric_limits<double>::infinity(), 0};
};

/// `rough` has squared distances from inner products of `terms` terms, whose error is in proportion
/// to the squared lengths of the query and the row. Only the rows that may be nearest are measured.
template <class Measure>
int nearest_of(std::span<const double> rough, double own_square, std::span<const double> squares,
               Index terms, const Measure& measure) {
  const double slack = 4 * static_cast<double>(terms + 4) * std::numeric_limits<double>::epsilon();
  Nearest nearest;
  const Index likely = std::ranges::min_element(rough) - rough.begin();
  nearest.addPoint(measure(likely), likely);
  for (Index row = 0; row < std::ssize(rough); ++row) {
    if (rough[row] - slack * (own_square + squares[row]) > nearest.best.first) continue;
    nearest.addPoint(measure(row), row);
  }
  return nearest.best.second;
}

SparseMatrix scaled(SparseMatrix matrix, int exponent) {
  for (double& value : matrix.values) value = std::ldexp(value, -exponent);
  return matrix;
}

}  // namespace

class NearestDenseRows::Tree {
 public:
  explicit Tree(const Matrix& rows)
      : source_{rows}, index_(static_cast<int>(rows.cols()), source_, {kLeafSize}) {}

  int find(const double* query) const {
    Nearest nearest;
    index_.findNeighbors(nearest, query, {});
    return nearest.best.second;
  }

 private:
  struct Source {
    std::size_t kdtree_get_point_count() const { return rows.rows(); }
    double kdtree_get_pt(Index row, Index c) const { return rows(row, c); }
    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }

    const Matrix& rows;
  };

  Source source_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Source>, Source> index_;
};

NearestDenseRows::NearestDenseRows(const Matrix& rows)
    : rows_(rows),
      tree_(rows.cols() <= kMostTreeFeatures ? std::make_unique<Tree>(rows_.points()) : nullptr) {}

NearestDenseRows::~NearestDenseRows() = default;

int NearestDenseRows::find_despite_gaps(std::span<const double> query) const {
  const Matrix& rows = rows_.points();
  Nearest nearest;
  for (Index row = 0; row < rows.rows(); ++row) {
    const auto square = [&](Index c) {
      return std::isnan(query[c]) ? 0 : (query[c] - rows(row, c)) * (query[c] - rows(row, c));
    };
    nearest.addPoint(sum_over(rows.cols(), square), row);
  }
  return nearest.best.second;
}

std::vector<int> NearestDenseRows::find(Matrix queries, Workers& workers) const {
  const Index d = queries.cols();
  std::vector<int> found(queries.rows());
  for (Index q = 0; q < queries.rows(); ++q) rows_.move_in(queries.row(q));
  if (queries == rows_.points()) return singletons(static_cast<int>(queries.rows())).labels;
  for_each_block(workers, queries.rows(), rows_.queries_in_task(), [&](Index first, Index end) {
    const Matrix rough =
        tree_ ? Matrix() : rows_.from(queries.values().subspan(first * d, (end - first) * d));
    for (Index q = first; q < end; ++q) {
      const double* query = queries.row(q).data();
      const double square = squared_length(query, d);
      const auto measure = [&](Index row) {
        return squared_distance(query, rows_.points().row(row).data(), d);
      };
      found[q] = std::isnan(square) ? find_despite_gaps(queries.row(q))
                 : tree_            ? tree_->find(query)
                         : nearest_of(rough.row(q - first), square, rows_.squares(), d, measure);
    }
  });
  return found;
}

NearestSparseRows::NearestSparseRows(SparseMatrix rows)
    : exponent_(exponent_of(rows.values)),
      rows_(scaled(std::move(rows), exponent_)),
      products_(rows_) {}

std::vector<int> NearestSparseRows::find(SparseMatrix queries, Workers& workers) const {
  constexpr Index kQueriesInTask = 32;
  queries = scaled(std::move(queries), exponent_);
  if (queries == rows_) return singletons(static_cast<int>(queries.rows())).labels;
  const std::span<const double> squares = products_.squares();
  Index longest = 0;
  for (Index i = 0; i < rows_.rows(); ++i)
    longest = std::max(longest, std::ssize(row_of(rows_, i).values));
  std::vector<int> found(queries.rows());
  for_each_block(workers, queries.rows(), kQueriesInTask, [&](Index first, Index end) {
    std::vector<double> rough(squares.size());
    for (Index q = first; q < end; ++q) {
      const SparseRow query = row_of(queries, q);
      const Index terms = std::ssize(query.values);
      const double square = squared_length(query.values.data(), terms);
      products_.multiply(query, rough);
      for (std::size_t i = 0; i < rough.size(); ++i) rough[i] = square + squares[i] - 2 * rough[i];
      found[q] = nearest_of(rough, square, squares, terms + longest, [&](Index row) {
        double sum = 0;
        for_each_difference(query, row_of(rows_, row), [&](int, double gap) { sum += gap * gap; });
        return sum;
      });
    }
  });
  return found;
}

}  // namespace sonclust::detail
