#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "solver/general/lanes.hpp"
#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// Four running sums, since one would wait on each addition in turn.
inline double dot(std::span<const double> a, std::span<const double> b) {
  Lanes sums{};
  std::size_t k = 0;
  for (; k + kLanes <= a.size(); k += kLanes) sums += four_at(&a[k]).lanes * four_at(&b[k]).lanes;
  double rest = 0;
  for (; k < a.size(); ++k) rest += a[k] * b[k];
  return sum_of(sums) + rest;
}

inline double norm(std::span<const double> a) { return std::sqrt(dot(a, a)); }

/// The largest absolute value that is not infinite.
inline double largest_finite(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// sum += factor * a
inline void add_multiple(double factor, std::span<const double> a, std::span<double> sum) {
  for (std::size_t k = 0; k < a.size(); ++k) sum[k] += factor * a[k];
}

/// Goes through a column's entries: in_run(k, row) for four at a time, as long as they lie in
/// consecutive rows, as in a dense block; and then alone(k, row) for each of the rest.
template <class InRun, class Alone>
void for_each_in_column(const SparseColumns& matrix, int column, const InRun& in_run,
                        const Alone& alone) {
  const int* const rows = matrix.rows.data();
  const Index end = matrix.starts[column + 1];
  Index k = matrix.starts[column];
  for (; k + kLanes <= end && rows[k + kLanes - 1] == rows[k] + kLanes - 1; k += kLanes) {
    in_run(k, rows[k]);
  }
  for (; k < end; ++k) alone(k, rows[k]);
}

/// Gives every entry of a cone the combination of all their values.
template <class Combine>
void share_within_cones(std::span<const Range> cones, std::vector<double>& values,
                        const Combine& combine) {
  for (const Range cone : cones) {
    const auto first = values.begin() + cone.first;
    std::fill_n(first, cone.size, std::accumulate(first + 1, first + cone.size, *first, combine));
  }
}

inline void share_largest(std::span<const Range> cones, std::vector<double>& values) {
  share_within_cones(cones, values, [](double a, double b) { return std::max(a, b); });
}

/// Picks a cone's entries out of a vector that has one for every node.
template <std::size_t Extent>
struct ConeSlice {
  Range range;

  template <class Vector>
  auto operator()(Vector& vector) const {
    using Entry = std::remove_reference_t<decltype(vector[0])>;
    return std::span<Entry, Extent>(vector.data() + range.first, range.size);
  }
};

/// Calls visit(slice). Most cones have 3 or 4 entries, and their loops are worth unrolling.
template <class Visit>
void with_slice(Range cone, const Visit& visit) {
  if (cone.size == 3) return visit(ConeSlice<3>{cone});
  if (cone.size == 4) return visit(ConeSlice<4>{cone});
  visit(ConeSlice<std::dynamic_extent>{cone});
}

template <class Visit>
void for_each_cone(const std::vector<Range>& cones, const Visit& visit) {
  for (const Range cone : cones) with_slice(cone, visit);
}

}  // namespace sonclust::detail::general
