#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "base/table_summary.hpp"
#include "sonclust/model/all_distances.hpp"
#include "sonclust/model/eigenvectors.hpp"
#include "sonclust/model/embedding.hpp"
#include "sonclust/model/gram_factor.hpp"
#include "sonclust/model/point_set.hpp"

namespace sonclust::detail {
namespace {

/// Changes that are more than rounding: to a typical distance, and to that of a typical row's
/// nearest neighbour, where rounding shows far more.
constexpr double kNoticeableChange = 1e-3;
constexpr double kNoticeableChangeNearby = 5e-2;
/// Eigenvalues below the first share of the largest are always rounding, and those above the second
/// never are.
constexpr double kLeastNoise = 1e-14;
constexpr double kMostNoise = 1e-5;
constexpr Index kRowsInTask = 64;

/// The distinct rows among those given, in an order that depends on the distances alone, and scaled
/// by a power of two. So the order of the rows cannot change a bit of their coordinates.
class Distinct {
 public:
  Distinct(const Matrix& distances, std::span<const int> rows, Workers& workers)
      : distances_(distances), point_of_row_(rows.size()) {
    double largest = std::numeric_limits<double>::min();
    for (const int i : rows) {
      for (const int j : rows) largest = std::max(largest, distances(i, j));
    }
    exponent_ = std::ilogb(largest);
    unit_ = std::ldexp(1.0, -exponent_);
    std::vector<std::uint64_t> keys(rows.size());
    for (int round = 0; round < 2; ++round) keys = refine(keys, rows, largest, workers);
    std::vector<int> order(rows.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int k) { return keys[k]; });
    const auto is_copy = [&](int i, int j) {
      return distances(i, j) == 0 &&
             std::ranges::all_of(rows, [&](int k) { return distances(i, k) == distances(j, k); });
    };
    // Copies have equal keys, so a row is compared only with the others of its key.
    for (int first_of_key = 0, place = 0; place < std::ssize(order); ++place) {
      const int k = order[place];
      if (place > 0 && keys[k] != keys[order[place - 1]]) first_of_key = size();
      int& point = point_of_row_[k] = first_of_key;
      while (point < size() && !is_copy(rows_[point], rows[k])) ++point;
      if (point == size()) rows_.push_back(rows[k]);
    }
  }

  int size() const { return static_cast<int>(rows_.size()); }
  double operator()(Index p, Index q) const { return unit_ * distances_(rows_[p], rows_[q]); }

  /// A row for each of the given rows, in the data's unit.
  Matrix spread_out(const Matrix& points) const {
    Matrix all(std::ssize(point_of_row_), points.cols());
    for (Index k = 0; k < all.rows(); ++k) {
      std::ranges::transform(points.row(point_of_row_[k]), all.row(k).begin(),
                             [&](double value) { return std::ldexp(value, exponent_); });
    }
    return all;
  }

 private:
  /// Colour refinement: a row's new key sums a hash of each other row's key and distance. A sum of
  /// integers has no order, and single precision hides the unit and the last bits.
  std::vector<std::uint64_t> refine(std::span<const std::uint64_t> keys, std::span<const int> rows,
                                    double largest, Workers& workers) const {
    std::vector<std::uint64_t> refined(keys.size());
    for_each_block(workers, std::ssize(rows), kRowsInTask, [&](Index first, Index end) {
      for (Index k = first; k < end; ++k) {
        for (Index l = 0; l < std::ssize(rows); ++l) {
          refined[k] +=
              mix(keys[l] + 1, static_cast<float>(distances_(rows[k], rows[l]) / largest));
        }
      }
    });
    return refined;
  }

  const Matrix& distances_;
  std::vector<int> rows_;
  std::vector<int> point_of_row_;
  int exponent_ = 0;
  double unit_ = 1;
};

/// The point with the least sum of distances, and the median squared distance from it.
struct Middle {
  int point = 0;
  double typical = 0;
};

Middle find_middle(const Distinct& given, Workers& workers) {
  std::vector<float> sums(given.size());
  for_each_block(workers, given.size(), kRowsInTask, [&](Index first, Index end) {
    for (Index p = first; p < end; ++p) {
      double sum = 0;
      // Roots keep one huge distance from hiding the differences between the sums.
      for (Index q = 0; q < given.size(); ++q) sum += std::sqrt(given(p, q));
      sums[p] = static_cast<float>(sum);
    }
  });
  const auto middle = static_cast<int>(std::ranges::min_element(sums) - sums.begin());
  std::vector<double> squares(given.size());
  for (int q = 0; q < given.size(); ++q) squares[q] = given(middle, q) * given(middle, q);
  return {middle, std::max(median_of(squares), std::numeric_limits<double>::min())};
}

/// With the middle as origin, the law of cosines gives p.q = (|p|^2 + |q|^2 - d_pq^2) / 2.
GramFactor by_cholesky(const Distinct& given, Middle middle, Workers& workers) {
  Gram gram;
  for (int p = 0; p < given.size(); ++p) {
    gram.diagonal.push_back(given(middle.point, p) * given(middle.point, p));
    gram.scales.push_back(std::max(gram.diagonal[p], middle.typical));
  }
  gram.column = [&](int p, std::span<double> products) {
    for (int q = 0; q < given.size(); ++q) {
      products[q] = (gram.diagonal[p] + gram.diagonal[q] - given(p, q) * given(p, q)) / 2;
    }
  };
  return factor_gram(gram, workers);
}

/// The same products about the mean, with their negative eigenvalues left out.
Matrix by_classical_scaling(const Distinct& given, Workers& workers) {
  const Index n = given.size();
  require_memory_to_embed(n, n / 2, fmt::format("{} rows of distances that are not Euclidean", n));
  Matrix products(n, n);
  std::vector<double> means(n);
  for_each_block(workers, n, kRowsInTask, [&](Index first, Index end) {
    for (Index p = first; p < end; ++p) {
      for (Index q = 0; q < n; ++q) products(p, q) = -given(p, q) * given(p, q) / 2;
      means[p] = std::reduce(products.row(p).begin(), products.row(p).end()) / n;
    }
  });
  const double mean = std::reduce(means.begin(), means.end()) / n;
  for (Index p = 0; p < n; ++p) {
    for (Index q = 0; q < n; ++q) products(p, q) += mean - means[p] - means[q];
  }
  // Small eigenvalues are rounding if there are negative ones of their size.
  const auto count_real = [](std::span<const double> values) {
    const double top = std::max(values.back(), 0.0);
    const double noise = std::clamp(-2 * values.front(), kLeastNoise * top, kMostNoise * top);
    return values.end() - std::ranges::upper_bound(values, noise);
  };
  const auto [values, vectors] = largest_eigenpairs(std::move(products), count_real, workers);
  const Index rank = std::ssize(values);
  Matrix points(n, std::max<Index>(rank, 1));
  for (Index axis = 0; axis < rank; ++axis) {
    const double length = std::sqrt(values[axis]);
    for (Index p = 0; p < n; ++p) points(p, rank - 1 - axis) = length * vectors(axis, p);
  }
  return points;
}

/// How an embedding changes the distances, as shares of them.
struct Change {
  double overall = 0;  ///< The root mean square over all pairs.
  double nearby = 0;   ///< The median over each row and its nearest neighbour.

  bool is_noticeable() const {
    return overall > kNoticeableChange || nearby > kNoticeableChangeNearby;
  }
  double size() const { return overall > kNoticeableChange ? overall : nearby; }
};

Change measure(const Matrix& points, const Distinct& given, Middle middle, Workers& workers) {
  const AllDistances all(points, 0);
  const Index n = given.size();
  const double typical = std::sqrt(middle.typical);
  std::vector<double> sums(n);
  std::vector<double> nearby(n);
  for_each_block(workers, n, all.queries_in_task(), [&](Index first, Index end) {
    const Matrix squared = all.from(first, end);
    for (Index p = first; p < end; ++p) {
      std::pair nearest(std::numeric_limits<double>::infinity(), p);
      for (Index q = 0; q < n; ++q) {
        const double distance = given(p, q);
        if (distance > 0 && distance < nearest.first) nearest = {distance, q};
        if (q == p) continue;
        const double change =
            (std::sqrt(squared(p - first, q)) - distance) / std::max(distance, typical);
        sums[p] += change * change;
      }
      if (nearest.second == p) continue;
      const double found = std::sqrt(
          squared_distance(points.row(p).data(), points.row(nearest.second).data(), points.cols()));
      nearby[p] = std::abs(found - nearest.first) / nearest.first;
    }
  });
  return {std::sqrt(std::reduce(sums.begin(), sums.end())) / n, median_of(std::move(nearby))};
}

Notice tell_of(Change change) {
  constexpr const char* kSubject =
      "the proof is about the embedded points, which the certificate holds";
  if (change.is_noticeable()) {
    return {"distorted_distances",
            Message("the distances are not Euclidean, or span more than doubles can resolve, and "
                    "embedding them changes them by {:.3g}%; {}",
                    100 * change.size(), kSubject)};
  }
  Notice remark("embedded",
                Message("the distances were embedded as points, which changes them by a share of "
                        "about {:.0e}; {}",
                        change.overall, kSubject));
  remark.is_warning = false;
  return remark;
}

}  // namespace

Embedding embed_distances(const Matrix& distances, std::span<const int> rows, Scaling scaling,
                          Workers& workers) {
  const Distinct given(distances, rows, workers);
  const Middle middle = find_middle(given, workers);
  Matrix points;
  std::optional<Change> change;
  if (scaling == Scaling::quickest) {
    GramFactor factor = by_cholesky(given, middle, workers);
    points = std::move(factor.coordinates);
    if (!factor.is_indefinite) change = measure(points, given, middle, workers);
  }
  // Cholesky's method sees only the diagonal of what it leaves out, so it can miss a flaw.
  if (!change || change->overall > kNoticeableChange) {
    points = by_classical_scaling(given, workers);
    change = measure(points, given, middle, workers);
  }
  Embedding embedding{given.spread_out(points), {tell_of(*change)}};
  const auto are_equal = [&](int k, int l) { return distances(rows[k], rows[l]) == 0; };
  if (auto collapsed = find_collapsed_rows(embedding.points, are_equal)) {
    embedding.notices.push_back(std::move(*collapsed));
  }
  return embedding;
}

}  // namespace sonclust::detail
