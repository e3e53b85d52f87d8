#include "solver/general/equilibration.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr int kMostLevellingPasses = 10;
constexpr double kModest = 16;  // Numbers this near 1 need no stretch; a smaller one may be noise.
constexpr double kLooseOffset = 1e3;

bool is_modest(const std::vector<double>& numbers) {
  return std::all_of(numbers.begin(), numbers.end(), [](double number) {
    return !std::isnormal(number) || ratio_between(std::abs(number), 1) <= kModest;
  });
}

/// Whether a number is what rounding leaves when numbers near 1 cancel, as in 0.3 - (0.1 + 0.2): a
/// small whole multiple of 2^-60. A quantity that is really so small has more digits.
bool is_residue(double number) {
  return std::abs(number) < kRoundedZero && std::trunc(number * 0x1p60) == number * 0x1p60;
}

double unscaled_offset(const StandardForm& form, int node) {
  return form.q[node] * (form.objective_unit / form.unit[node]);
}

/// Of those that are not 0, in absolute value.
double mean_cost(const StandardForm& form) {
  double sum = 0;
  int count = 0;
  for (const double cost : std::span(form.q).first(form.layout.variables)) {
    sum += std::abs(cost);
    count += cost != 0 ? 1 : 0;
  }
  return sum / std::max(count, 1);
}

/// How far each node's offset lies outside the cone of its t. Only such offsets force the unknowns
/// of the other side away from 0.
void find_violations_at_origin(const StandardForm& form, std::vector<double>& violations) {
  violations.assign(form.layout.nodes, 0);
  for_each_node(form.layout.free, [&](int node) { violations[node] = std::abs(form.q[node]); });
  for_each_node(form.layout.linear, [&](int node) { violations[node] = -form.q[node]; });
  for (const Range cone : form.layout.cones) {
    const auto q = std::span(form.q).subspan(cone.first, cone.size);
    violations[cone.first] = norm(q.subspan(1)) - q[0];
  }
}

}  // namespace

void Scaler::arrange(double feasibility_tolerance, bool has_same_matrix) {
  builder_.arrange(feasibility_tolerance);
  knows_matrix_ = knows_matrix_ && has_same_matrix && node_of_row_ == form_.node_of_row;
  node_of_row_ = form_.node_of_row;
}

void Scaler::equilibrate() {
  const bool may_need_stretch =
      !form_.rotated_cones.empty() && !(is_modest(data_.a.values) && is_modest(data_.b) &&
                                        is_modest(data_.c) && is_modest(data_.p.values));
  if (may_need_stretch) {
    const Units& units = fit_.to_all_numbers();
    const auto is_large = [](double stretch) { return ratio_between(stretch, 1) >= kModest; };
    if (std::ranges::any_of(units.stretches, is_large)) return apply_fitted(units);
  }
  if (knows_matrix_ && reuse_levelled()) return;
  if (!knows_matrix_) of_matrix_ = fit_.to_matrix();
  apply(of_matrix_);
  if (!knows_matrix_) level_largest_entries(false);
  of_matrix_.of_nodes = form_.unit;
  knows_matrix_ = true;
  levelled_.sizes = scale_offsets(0);
  levelled_.units = form_.unit;
  levelled_.lower = form_.lower.values;
  levelled_.diagonal = form_.diagonal;
  scale_lone_nodes();
}

bool Scaler::reuse_levelled() {
  if (!levelled_.sizes) return false;
  form_.unit = of_matrix_.of_nodes;
  form_.objective_unit = 1;
  builder_.fill_offsets();
  const Sizes sizes = find_sizes(0);
  const Sizes growth{sizes.x / levelled_.sizes->x, sizes.z / levelled_.sizes->z};
  if (curvature_ > 0 && growth.x != growth.z) return false;
  for (int node = 0; node < form_.layout.nodes; ++node) {
    form_.unit[node] =
        levelled_.units[node] * (node < form_.layout.variables ? growth.x : growth.z);
  }
  form_.objective_unit = sizes.x * sizes.z;
  builder_.fill_offsets();
  form_.lower.values = levelled_.lower;
  form_.diagonal = levelled_.diagonal;
  scale_lone_nodes();
  return true;
}

bool Scaler::fit_point(const UserPoint& point, double least_change) {
  const Units& units = fit_.to_point(point);
  const auto is_near = [&](double stretch, const RotatedCone& cone) {
    return ratio_between(stretch, cone.stretch) < least_change;
  };
  if (std::ranges::equal(units.stretches, form_.rotated_cones, is_near)) return false;
  apply_fitted(units);
  return true;
}

void Scaler::apply(const Units& units) {
  levelled_.sizes.reset();
  for (std::size_t k = 0; k < units.stretches.size(); ++k) {
    form_.rotated_cones[k].stretch = units.stretches[k];
  }
  builder_.fill();
  rescale(form_, units.of_nodes, units.of_objective);
}

void Scaler::apply_fitted(const Units& units) {
  apply(units);
  scale_offsets(1);
  scale_lone_nodes();
}

void Scaler::find_largest_entries(bool with_p) {
  largest_.assign(form_.layout.nodes, 0);
  if (with_p) largest_ = form_.diagonal;
  const SparseColumns& lower = form_.lower;
  const int first_row = with_p ? 0 : form_.layout.variables;
  for (int j = 0; j < lower.columns(); ++j) {
    double of_column = largest_[j];
    for (Index k = lower.starts[j + 1] - 1; k >= lower.starts[j] && lower.rows[k] >= first_row;
         --k) {
      const double size = std::abs(lower.values[k]);
      of_column = std::max(of_column, size);
      largest_[lower.rows[k]] = std::max(largest_[lower.rows[k]], size);
    }
    largest_[j] = of_column;
  }
  share_largest(form_.layout.cones, largest_);
}

/// Ruiz's iteration, which brings every node's largest entry near 1.
void Scaler::level_largest_entries(bool with_p) {
  const auto is_near_one = [](double size) { return size == 0 || (size >= 0.5 && size <= 2); };
  for (int pass = 0; pass < kMostLevellingPasses; ++pass) {
    find_largest_entries(with_p);
    if (std::ranges::all_of(largest_, is_near_one)) return;
    factors_ = largest_;
    for (double& size : factors_) size = is_near_one(size) ? 1 : power_of_two(-std::log2(size) / 2);
    rescale(form_, factors_, 1);
  }
}

/// The likely size of the unknowns that answer to one side's offsets, or 0 if there are none.
double Scaler::size_of_offsets(Range side) const {
  double forced = 0;
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (int node = side.first; node < side.end(); ++node) {
    if (largest_[node] == 0) continue;
    const bool counts = !is_residue(unscaled_offset(form_, node));
    if (counts || form_.q[node] == 0) forced = std::max(forced, violations_[node]);
    if (!counts) continue;
    least = std::min(least, std::abs(form_.q[node]));
    most = std::max(most, std::abs(form_.q[node]));
  }
  if (most == 0) return 0;
  return forced > kRoundedZero * most ? forced : std::max(forced, std::clamp(1.0, least, most));
}

/// As powers of two.
Scaler::Sizes Scaler::find_sizes(double least_x_size) {
  const int n = form_.layout.variables;
  find_violations_at_origin(form_, violations_);
  double x_size = size_of_offsets({n, form_.layout.nodes - n});
  double z_size = size_of_offsets({0, n});
  if (x_size == 0) x_size = curvature_ > 0 && z_size > 0 ? z_size / curvature_ : 1;
  x_size = std::max(x_size, least_x_size);
  z_size = std::max(z_size, curvature_ * x_size);
  if (z_size == 0) z_size = 1;
  // A cost that the origin need not pay, such as a penalty, may still have to be paid in the end.
  z_size = std::clamp(mean_cost(form_), z_size, kLooseOffset * z_size);
  return {power_of_two(std::log2(x_size)), power_of_two(std::log2(z_size))};
}

/// Scales x and z as wholes, which leaves A as it is, and then levels what that has done to P.
Scaler::Sizes Scaler::scale_offsets(double least_x_size) {
  const int n = form_.layout.variables;
  find_largest_entries(true);
  curvature_ = std::reduce(form_.diagonal.begin(), form_.diagonal.end()) / std::max(n, 1);
  const Sizes sizes = find_sizes(least_x_size);
  factors_.assign(form_.layout.nodes, sizes.z);
  std::fill_n(factors_.begin(), n, sizes.x);
  rescale(form_, factors_, sizes.x * sizes.z);
  if (curvature_ > 0) level_largest_entries(true);
  return sizes;
}

/// A node that the matrix does not touch has only its offset to be scaled by. If that is a rounded
/// zero, scaling would make a contradiction of it, so it is cleared.
void Scaler::scale_lone_nodes() {
  if (std::ranges::find(largest_, 0.0) == largest_.end()) return;
  const double of_b = largest_finite(data_.b);
  const double of_c = largest_finite(data_.c);
  factors_.assign(form_.layout.nodes, 0);
  for (int node = 0; node < form_.layout.nodes; ++node) {
    if (largest_[node] != 0) continue;
    const double offset = std::abs(unscaled_offset(form_, node));
    const double scale = std::min(1.0, node < form_.layout.variables ? of_c : of_b);
    if (offset < kRoundedZero * scale || is_residue(offset)) form_.q[node] = 0;
    factors_[node] = std::abs(form_.q[node]);
  }
  share_largest(form_.layout.cones, factors_);
  for (double& size : factors_) size = size > 0 ? power_of_two(-std::log2(size)) : 1;
  rescale(form_, factors_, 1);
}

void Scaler::shrink_loose_bounds() {
  factors_.assign(form_.layout.nodes, 1);
  bool found = false;
  for_each_node(form_.layout.linear, [&](int node) {
    if (form_.q[node] <= kLooseOffset) return;
    factors_[node] = power_of_two(std::log2(kLooseOffset / form_.q[node]));
    found = true;
  });
  if (found) rescale(form_, factors_, 1);
}

}  // namespace sonclust::detail::general
