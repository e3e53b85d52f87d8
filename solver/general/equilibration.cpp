#include "solver/general/equilibration.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kLargestExponent = 400;  // Leaves room to multiply two factors.
constexpr int kUsualSweeps = 8;
constexpr int kThoroughSweeps = 100;
constexpr int kMostLevellingPasses = 10;
constexpr double kSettled = 0.25;
constexpr double kNoise = 1e-7;         // Times the largest entries of both its row and its column.
constexpr double kRoundedZero = 1e-14;  // Times the largest offset.
constexpr double kLooseOffset = 1e3;

double power_of_two(double exponent) {
  return std::ldexp(
      1.0,
      static_cast<int>(std::lround(std::clamp(exponent, -kLargestExponent, kLargestExponent))));
}

/// The largest entry that touches each node or its cone.
std::vector<double> largest_entries(const StandardForm& form, bool with_p) {
  std::vector<double> largest = with_p ? form.diagonal : std::vector<double>(form.layout.nodes);
  const SparseColumns& lower = form.lower;
  const int first_row = with_p ? 0 : form.layout.variables;
  for (int j = 0; j < lower.columns(); ++j) {
    double of_column = largest[j];
    for (Index k = lower.starts[j + 1] - 1; k >= lower.starts[j] && lower.rows[k] >= first_row;
         --k) {
      const double size = std::abs(lower.values[k]);
      of_column = std::max(of_column, size);
      largest[lower.rows[k]] = std::max(largest[lower.rows[k]], size);
    }
    largest[j] = of_column;
  }
  share_largest(form.layout.cones, largest);
  return largest;
}

/// Chooses exponents that bring the logarithms of A's entries near 0 in the least-squares sense, as
/// Curtis and Reid do, by sweeps over the rows and the variables in turn. Unlike scaling by the
/// largest entries, the result does not depend on how the rows were scaled before.
class LogarithmicFit {
 public:
  LogarithmicFit(const StandardForm& form, Balance balance)
      : form_(form),
        with_offsets_(balance == Balance::matrix_and_offsets),
        exponents_(form.layout.nodes),
        counts_(form.layout.nodes),
        logarithms_(form.layout.nodes) {
    const std::vector<double> largest = largest_entries(form, false);
    entries_.reserve(form.lower.entries());
    form.lower.for_each([&](int i, int j, double value) {
      // A zero that rounding has left at 1e-17 would pull harder than any real entry.
      const bool noise = std::abs(value) <= kNoise * std::min(largest[i], largest[j]);
      if (i < form.layout.variables || noise) return;
      entries_.emplace_back(i, j);
      const double logarithm = std::logb(value);
      for (const int node : {i, j}) add(node, logarithm);
    });
    for (int node = 0; node < form.layout.nodes; ++node) {
      if (has_offset(node)) add(node, std::logb(form.q[node]));
    }
    share_within_cones(form.layout.cones, counts_, std::plus());
  }

  std::vector<double> factors(int most_sweeps) && {
    const Range variables{0, form_.layout.variables};
    const Range rows{variables.size, form_.layout.nodes - variables.size};
    for (int k = 0; k < most_sweeps; ++k) {
      const double change = sweep(rows);
      if (std::max(change, sweep(variables)) < kSettled) break;
    }
    for (double& exponent : exponents_) exponent = power_of_two(exponent);
    return std::move(exponents_);
  }

 private:
  bool has_offset(int node) const { return with_offsets_ && form_.q[node] != 0; }
  void add(int node, double logarithm) {
    logarithms_[node] += logarithm;
    ++counts_[node];
  }

  /// The mean logarithm of one side's scaled offsets, which a factor for the whole side takes up.
  double offset_level(Range side) const {
    double sum = 0;
    int count = 0;
    for (int node = side.first; node < side.end(); ++node) {
      if (!has_offset(node)) continue;
      sum += std::logb(form_.q[node]) + exponents_[node];
      ++count;
    }
    return sum / std::max(count, 1);
  }

  /// Fits one side to the other, and returns the largest change of an exponent.
  double sweep(Range side) {
    sums_ = logarithms_;
    if (side.first < form_.layout.variables) {
      for (const auto& [i, j] : entries_) sums_[j] += exponents_[i];
    } else {
      for (const auto& [i, j] : entries_) sums_[i] += exponents_[j];
    }
    const double level = offset_level(side);
    for (int node = side.first; node < side.end(); ++node) {
      if (has_offset(node)) sums_[node] -= level;
    }
    share_within_cones(form_.layout.cones, sums_, std::plus());
    double change = 0;
    for (int node = side.first; node < side.end(); ++node) {
      const double exponent = -sums_[node] / std::max(counts_[node], 1.0);
      change = std::max(change, std::abs(exponent - exponents_[node]));
      exponents_[node] = exponent;
    }
    return change;
  }

  const StandardForm& form_;
  bool with_offsets_;
  std::vector<std::pair<int, int>> entries_;
  std::vector<double> exponents_;
  std::vector<double> counts_;
  std::vector<double> logarithms_;
  std::vector<double> sums_;
};

/// Ruiz's iteration, which brings every node's largest entry near 1.
void level_largest_entries(StandardForm& form, bool with_p) {
  for (int pass = 0; pass < kMostLevellingPasses; ++pass) {
    std::vector<double> factors = largest_entries(form, with_p);
    bool level = true;
    for (double& factor : factors) {
      const bool near_one = factor == 0 || (factor >= 0.5 && factor <= 2);
      factor = near_one ? 1 : power_of_two(-std::log2(factor) / 2);
      level &= near_one;
    }
    if (level) return;
    rescale(form, factors, 1);
  }
}

/// How far each node's offset lies outside the cone of its t. Only such offsets force the unknowns
/// of the other side away from 0.
std::vector<double> violations_at_origin(const StandardForm& form) {
  std::vector<double> violations(form.layout.nodes);
  for_each_node(form.layout.free, [&](int node) { violations[node] = std::abs(form.q[node]); });
  for_each_node(form.layout.linear, [&](int node) { violations[node] = -form.q[node]; });
  for (const Range cone : form.layout.cones) {
    const auto q = std::span(form.q).subspan(cone.first, cone.size);
    violations[cone.first] = norm(q.subspan(1)) - q[0];
  }
  return violations;
}

/// The likely size of the unknowns that answer to one side's offsets, or 0 if there are none.
double size_of_offsets(const StandardForm& form, Range side, std::span<const double> violations,
                       std::span<const double> largest) {
  double forced = 0;
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (int node = side.first; node < side.end(); ++node) {
    if (largest[node] == 0) continue;
    forced = std::max(forced, violations[node]);
    if (form.q[node] != 0) least = std::min(least, std::abs(form.q[node]));
    most = std::max(most, std::abs(form.q[node]));
  }
  if (most == 0) return 0;
  return forced > kRoundedZero * most ? forced : std::max(forced, std::clamp(1.0, least, most));
}

/// Scales x and z as wholes, which leaves A as it is.
void scale_sides(StandardForm& form, double least_x_size) {
  const int n = form.layout.variables;
  const std::vector<double> violations = violations_at_origin(form);
  const std::vector<double> largest = largest_entries(form, true);
  double x_size = size_of_offsets(form, {n, form.layout.nodes - n}, violations, largest);
  double z_size = size_of_offsets(form, {0, n}, violations, largest);
  const double curvature = std::reduce(form.diagonal.begin(), form.diagonal.end()) / std::max(n, 1);
  if (x_size == 0) x_size = curvature > 0 && z_size > 0 ? z_size / curvature : 1;
  x_size = std::max(x_size, least_x_size);
  z_size = std::max(z_size, curvature * x_size);
  if (z_size == 0) z_size = 1;

  const double x_factor = power_of_two(std::log2(x_size));
  const double z_factor = power_of_two(std::log2(z_size));
  std::vector<double> factors(form.layout.nodes, z_factor);
  std::fill_n(factors.begin(), n, x_factor);
  rescale(form, factors, x_factor * z_factor);
}

/// A node that the matrix does not touch has only its offset to be scaled by.
void scale_lone_nodes(StandardForm& form) {
  std::vector<double> factors(form.layout.nodes);
  std::transform(form.q.begin(), form.q.end(), factors.begin(),
                 [](double q) { return std::abs(q); });
  share_largest(form.layout.cones, factors);
  const std::vector<double> largest = largest_entries(form, true);
  for (int node = 0; node < form.layout.nodes; ++node) {
    const bool lone = largest[node] == 0 && factors[node] > 0;
    factors[node] = lone ? power_of_two(-std::log2(factors[node])) : 1;
  }
  rescale(form, factors, 1);
}

}  // namespace

void equilibrate(StandardForm& form, Balance balance) {
  if (balance == Balance::none) return;
  const int sweeps = balance == Balance::matrix ? kUsualSweeps : kThoroughSweeps;
  const bool fitted = balance == Balance::offsets;
  if (!fitted) rescale(form, LogarithmicFit(form, balance).factors(sweeps), 1);
  if (balance == Balance::matrix) level_largest_entries(form, false);
  scale_sides(form, fitted ? 1 : 0);
  if (std::any_of(form.diagonal.begin(), form.diagonal.end(), [](double p) { return p > 0; })) {
    level_largest_entries(form, true);
  }
  scale_lone_nodes(form);
}

void shrink_loose_bounds(StandardForm& form) {
  std::vector<double> factors(form.layout.nodes, 1);
  for_each_node(form.layout.linear, [&](int node) {
    if (form.q[node] > kLooseOffset)
      factors[node] = power_of_two(std::log2(kLooseOffset / form.q[node]));
  });
  rescale(form, factors, 1);
}

}  // namespace sonclust::detail::general
