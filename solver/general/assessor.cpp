#include "solver/general/assessor.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kEpsilon = std::numeric_limits<double>::epsilon() / 2;
// A sum smaller than this share of its terms may owe its sign to rounding.
constexpr double kSignificant = 1e-12;
// The objective is not asked to be more accurate than the tolerance times this share of its terms.
constexpr double kCancellationAllowed = 1e-6;

/// The user's own 1, unless the data say that 1 is large there, or unreachably small.
double floor_for(double unit, double largest_coefficient) {
  return std::min(unit, std::max(1.0, 1e-4 * largest_coefficient));
}

/// The user's own 1, unless the data call for more, or for far less.
double reach_for(double unit) { return std::clamp(1.0, unit, 1e3 * unit); }

/// Unlike std::max, this never loses a NaN.
void raise(double& largest, double value) {
  if (value > largest || std::isnan(value)) largest = value;
}

/// a . b, and the sum of the sizes of its terms.
std::pair<double, double> dot_with_terms(const double* a, const double* b, Index count) {
  const auto products = Eigen::ArrayXd::Map(a, count) * Eigen::ArrayXd::Map(b, count);
  return {products.sum(), products.abs().sum()};
}

double proof_residual(double residual, double offsets, double terms) {
  return -offsets > kSignificant * terms && residual >= 0 ? residual / -offsets : kInfinity;
}

}  // namespace

Assessor::Assessor(const ProgramData& data, const StandardForm& equilibrated)
    : data_(data),
      row_floor_(data.rows()),
      column_floor_(data.variables()),
      x_reach_(data.variables()),
      z_reach_(data.rows()),
      objective_floor_(std::min(1.0, equilibrated.objective_unit)),
      a_x_(data.rows()),
      row_terms_(data.rows()) {
  data.a.for_each([&](int i, int j, double value) {
    raise(row_floor_[i], std::abs(value));
    raise(column_floor_[j], std::abs(value));
  });
  const StandardForm& form = equilibrated;
  const std::vector<double> units = stretched_units(form);
  for (int j = 0; j < data.variables(); ++j) {
    const double unit = units[form.node_of_variable[j]] * std::abs(form.variable_factor[j]);
    x_reach_[j] = reach_for(unit);
    column_floor_[j] = floor_for(form.objective_unit / unit, column_floor_[j]);
  }
  for (int i = 0; i < data.rows(); ++i) {
    const int node = form.node_of_row[i];
    if (node == StandardForm::kDropped) continue;
    rows_.push_back(i);
    const double unit =
        node < form.layout.variables ? form.objective_unit / units[node] : units[node];
    z_reach_[i] = reach_for(unit);
    row_floor_[i] = floor_for(form.objective_unit / unit, row_floor_[i]);
  }
  int row = 0;
  for (const auto [kind, size] : data.cones) {
    const Range rows{row, static_cast<int>(size)};
    if (kind == ConeKind::second_order && size > 2) plain_cones_.push_back(rows);
    if (kind == ConeKind::rotated && size > 2) rotated_cones_.push_back(rows);
    row = rows.end();
  }
}

/// The rows of a cone are mixed, so they are held to the largest terms among them. A rotated cone
/// is first stretched until its heads' terms are even, lest a large square excuse an error in
/// its 1.
void Assessor::share_terms_within_cones() {
  share_largest(plain_cones_, row_terms_);
  for (const Range cone : rotated_cones_) {
    double& first = row_terms_[cone.first];
    double& second = row_terms_[cone.first + 1];
    const double stretch = std::sqrt(first) / std::sqrt(second);
    first = second *= stretch;
    share_largest({&cone, 1}, row_terms_);
    first *= stretch;
    second /= stretch;
  }
}

/// Also forms A x and its terms, in the same pass over A.
Assessor::Sums Assessor::dual_sums(const UserPoint& point, Curvature& curvature) {
  std::fill(a_x_.begin(), a_x_.end(), 0);
  std::fill(row_terms_.begin(), row_terms_.end(), 0);
  const SparseColumns& a = data_.a;
  const SparseColumns& p = data_.p;
  Sums sums;
  for (int j = 0; j < data_.variables(); ++j) {
    const double x = point.x[j];
    const double c = data_.c[j];
    double terms = (column_floor_[j] + std::abs(c)) * point.tau;
    double a_z = 0;
    for (Index k = a.starts[j]; k < a.starts[j + 1]; ++k) {
      const int i = a.rows[k];
      const double with_x = a.values[k] * x;
      const double with_z = a.values[k] * point.z[i];
      a_x_[i] += with_x;
      row_terms_[i] += std::abs(with_x);
      a_z += with_z;
      terms += std::abs(with_z);
    }
    double p_x = 0;
    const Index run = leading_run(p, j);
    if (run > 0) {
      const auto [sum, size] =
          dot_with_terms(&p.values[p.starts[j]], &point.x[p.rows[p.starts[j]]], run);
      p_x = sum;
      terms += size;
    }
    for (Index k = p.starts[j] + run; k < p.starts[j + 1]; ++k) {
      p_x += p.values[k] * point.x[p.rows[k]];
      terms += std::abs(p.values[k] * point.x[p.rows[k]]);
    }
    const double residual = p_x + a_z + c * point.tau;
    raise(sums.residual, std::abs(residual) / terms);
    raise(sums.ray_residual, std::abs(a_z) * x_reach_[j]);
    raise(curvature.ray_residual, std::abs(p_x) * x_reach_[j]);
    sums.effect += residual * x;
    sums.offsets += c * x;
    sums.terms += std::abs(c * x);
    sums.modest_terms += std::abs(c) * std::min(std::abs(x), point.tau);
    curvature.x_p_x += p_x * x;
  }
  return sums;
}

Assessor::Sums Assessor::primal_sums(const UserPoint& point) {
  for (const int i : rows_) row_terms_[i] += (row_floor_[i] + std::abs(data_.b[i])) * point.tau;
  share_terms_within_cones();
  Sums sums;
  for (const int i : rows_) {
    const double without_offset = a_x_[i] + point.s[i];
    const double residual = without_offset - data_.b[i] * point.tau;
    raise(sums.residual, std::abs(residual) / row_terms_[i]);
    raise(sums.ray_residual, std::abs(without_offset) * z_reach_[i]);
    sums.effect += residual * point.z[i];
    sums.offsets += data_.b[i] * point.z[i];
    sums.terms += std::abs(data_.b[i] * point.z[i]);
  }
  return sums;
}

Assessment Assessor::operator()(const UserPoint& point) {
  Curvature curvature;
  const Sums dual = dual_sums(point, curvature);
  const Sums primal = primal_sums(point);
  const double tau = point.tau;
  const double quadratic = curvature.x_p_x / tau / tau / 2;
  const double objective = quadratic + dual.offsets / tau;
  const double dual_objective = -quadratic - primal.offsets / tau;

  // The gap is s . z plus the effects of both residuals. These can cancel while the objective is
  // still far off, as it is when x or z runs away, so each part has to be small.
  double gap = std::abs(objective - dual_objective);
  for (const double part : {dot(point.s, point.z), primal.effect, dual.effect}) {
    raise(gap, std::abs(part) / tau / tau);
  }
  raise(gap, kEpsilon * (primal.terms + dual.terms) / tau);

  // Cancellation excuses an error only if the data force it. Terms that are large in just one of
  // the two objectives may come from an x or z that has run away.
  const double forced_terms = std::max(std::min(primal.terms, dual.terms), dual.modest_terms);
  const double size = std::max({objective_floor_,
                                std::min(std::abs(objective), std::abs(objective + data_.constant)),
                                kCancellationAllowed * (forced_terms / tau + quadratic)});

  double ray_residual = primal.ray_residual;
  raise(ray_residual, curvature.ray_residual);
  return {.as_solution = {.objective = objective + data_.constant,
                          .dual_objective = dual_objective + data_.constant,
                          .primal_residual = primal.residual,
                          .dual_residual = dual.residual,
                          .gap = gap / size},
          .as_infeasibility = proof_residual(dual.ray_residual, primal.offsets, primal.terms),
          .as_ray = proof_residual(ray_residual, dual.offsets, dual.terms),
          .b_dot_z = primal.offsets,
          .c_dot_x = dual.offsets};
}

}  // namespace sonclust::detail::general
