#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "solver/general/standard_form.hpp"

namespace sonclust::detail::general {

/// Four running sums, since one would wait on each addition in turn.
inline double dot(std::span<const double> a, std::span<const double> b) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + 4 <= a.size(); k += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) sums[lane] += a[k + lane] * b[k + lane];
  }
  for (; k < a.size(); ++k) sums[0] += a[k] * b[k];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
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

/// How many of a column's first entries, in eights, lie in consecutive rows, as in a dense block.
inline Index leading_run(const SparseColumns& matrix, int column) {
  const std::span<const int> rows = matrix.rows_of(column);
  Index count = 0;
  while (count + 8 <= std::ssize(rows) && rows[count + 7] == rows[0] + count + 7) count += 8;
  return count;
}

/// out = K in, for the symmetric K with this strict lower triangle and this diagonal.
inline void multiply_symmetric(const SparseColumns& lower, std::span<const double> diagonal,
                               std::span<const double> in, std::span<double> out) {
  for (std::size_t j = 0; j < in.size(); ++j) out[j] = diagonal[j] * in[j];
  for (int j = 0; j < lower.columns(); ++j) {
    const double own = in[j];
    Index k = lower.starts[j];
    double sum = 0;
    if (const Index count = leading_run(lower, j); count > 0) {
      const std::span<const double> run(&lower.values[k], count);
      sum = dot(run, in.subspan(lower.rows[k], count));
      add_multiple(own, run, out.subspan(lower.rows[k], count));
      k += count;
    }
    for (; k < lower.starts[j + 1]; ++k) {
      sum += lower.values[k] * in[lower.rows[k]];
      out[lower.rows[k]] += lower.values[k] * own;
    }
    out[j] += sum;
  }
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
