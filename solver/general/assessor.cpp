#include "solver/general/assessor.hpp"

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

/// The objective's scale means nothing, so where every cost is large, the least one stands for 1.
double unit_of_cost(const std::vector<double>& c) {
  double least = kInfinity;
  for (const double cost : c) {
    if (cost != 0) least = std::min(least, std::abs(cost));
  }
  return least < kInfinity ? std::max(1.0, least) : 1;
}

/// Unlike std::max, this never loses a NaN.
void raise(double& largest, double value) {
  if (value > largest || std::isnan(value)) largest = value;
}

/// A sum of products, and the sum of their sizes.
struct Tally {
  void add(double product) {
    rest += product;
    rest_of_terms += std::abs(product);
  }
  void add(const double* a, const double* b) {
    Lanes products = four_at(a).lanes * four_at(b).lanes;
    sums += products;
    drop_signs(products);
    terms += products;
  }

  Lanes sums{};
  Lanes terms{};
  double rest = 0;
  double rest_of_terms = 0;
};

}  // namespace

void Assessor::Side::reset(int equations, double own_unit) {
  for (auto* vector : {&floor, &most_floor, &reach, &sum, &terms}) vector->assign(equations, 0);
  most_excused = kMostExcused * own_unit;
}

/// Until this call, the floor holds the equation's largest coefficient. Both the floor and the
/// reach are the user's own 1, unless the data say that 1 is too large there, or far too small.
void Assessor::Side::set_unit(int equation, double of_unknown, double of_objective) {
  const double unit = of_objective / of_unknown;
  floor[equation] = std::min(unit, std::max(1.0, 1e-4 * floor[equation]));
  most_floor[equation] = std::max(floor[equation], std::min(unit, most_excused));
  reach[equation] = std::clamp(1.0, of_unknown, 1e3 * of_unknown);
}

// A direction is solved to some share of its largest entries, so an equation whose own terms vanish
// inherits rounding errors from the largest terms of the others.
void Assessor::Side::add_floors(double tau) {
  double largest = 0;
  for (const double size : terms) largest = std::max(largest, size);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    terms[k] += std::clamp(kCancellationAllowed * largest, floor[k] * tau, most_floor[k] * tau);
  }
}

void Assessor::take_units_from(const StandardForm& equilibrated) {
  const StandardForm& form = equilibrated;
  objective_floor_ = std::min(1.0, form.objective_unit);
  residual_of_dropped_ = form.residual_of_dropped;
  primal_.reset(data_.rows(), 1);
  dual_.reset(data_.variables(), unit_of_cost(data_.c));
  data_.a.for_each([&](int i, int j, double value) {
    primal_.floor[i] = std::max(primal_.floor[i], std::abs(value));
    dual_.floor[j] = std::max(dual_.floor[j], std::abs(value));
  });
  units_ = form.unit;
  for (const auto [first, row, stretch] : form.rotated_cones) {
    units_[first] *= stretch;
    units_[first + 1] /= stretch;
  }
  for (int j = 0; j < data_.variables(); ++j) {
    const double unit = units_[form.node_of_variable[j]] * std::abs(form.variable_factor[j]);
    dual_.set_unit(j, unit, form.objective_unit);
  }
  rows_.clear();
  for (int i = 0; i < data_.rows(); ++i) {
    const int node = form.node_of_row[i];
    primal_.most_floor[i] = primal_.floor[i];
    if (node == StandardForm::kDropped) continue;
    rows_.push_back(i);
    const bool y_is_slack = node < form.layout.variables;
    primal_.set_unit(i, y_is_slack ? form.objective_unit / units_[node] : units_[node],
                     form.objective_unit);
  }
  plain_cones_.clear();
  rotated_cones_.clear();
  int row = 0;
  for (const auto [kind, size] : data_.cones) {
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
  share_largest(plain_cones_, primal_.terms);
  for (const Range cone : rotated_cones_) {
    double& first = primal_.terms[cone.first];
    double& second = primal_.terms[cone.first + 1];
    const double stretch = std::sqrt(first) / std::sqrt(second);
    first = second *= stretch;
    share_largest({&cone, 1}, primal_.terms);
    first *= stretch;
    second /= stretch;
  }
}

/// Forms the sums and the terms of both sides, in one pass over A and P.
SONCLUST_WIDE Assessor::Products Assessor::multiply(const UserPoint& point) {
  std::fill(primal_.sum.begin(), primal_.sum.end(), 0);
  std::fill(primal_.terms.begin(), primal_.terms.end(), 0);
  const double* const a = data_.a.values.data();
  const double* const p = data_.p.values.data();
  const double* const z = point.z.data();
  double* const a_x = primal_.sum.data();
  double* const row_terms = primal_.terms.data();
  Products products;
  for (int j = 0; j < data_.variables(); ++j) {
    const double x = point.x[j];
    Tally with_z;
    const auto in_run = [&](Index k, int i) {
      with_z.add(a + k, z + i);
      Lanes with_x = four_at(a + k).lanes * x;
      four_at(a_x + i).lanes += with_x;
      drop_signs(with_x);
      four_at(row_terms + i).lanes += with_x;
    };
    for_each_in_column(data_.a, j, in_run, [&](Index k, int i) {
      with_z.add(a[k] * z[i]);
      const double with_x = a[k] * x;
      a_x[i] += with_x;
      row_terms[i] += std::abs(with_x);
    });
    Tally with_x;
    for_each_in_column(
        data_.p, j, [&](Index k, int i) { with_x.add(p + k, &point.x[i]); },
        [&](Index k, int i) { with_x.add(p[k] * point.x[i]); });
    const double a_z = sum_of(with_z.sums) + with_z.rest;
    const double p_x = sum_of(with_x.sums) + with_x.rest;
    const double terms =
        sum_of(with_z.terms + with_x.terms) + with_z.rest_of_terms + with_x.rest_of_terms;
    dual_.sum[j] = p_x + a_z;
    dual_.terms[j] = terms;
    raise(products.a_z_residual, std::abs(a_z) * dual_.reach[j]);
    raise(products.p_x_residual, std::abs(p_x) * dual_.reach[j]);
    products.x_p_x += p_x * x;
  }
  return products;
}

Assessor::Sums Assessor::dual_sums(const UserPoint& point) {
  dual_.add_floors(point.tau);
  Sums sums;
  for (int j = 0; j < data_.variables(); ++j) {
    const double x = point.x[j];
    const double c = data_.c[j];
    const double residual = dual_.sum[j] + c * point.tau;
    raise(sums.residual, std::abs(residual) / (dual_.terms[j] + std::abs(c) * point.tau));
    sums.add(residual, c, dual_.floor[j], x);
    sums.modest_terms += std::abs(c) * std::min(std::abs(x), point.tau);
  }
  return sums;
}

Assessor::Sums Assessor::primal_sums(const UserPoint& point) {
  primal_.add_floors(point.tau);
  for (const int i : rows_) primal_.terms[i] += std::abs(data_.b[i]) * point.tau;
  share_terms_within_cones();
  Sums sums{.residual = residual_of_dropped_};
  for (const int i : rows_) {
    const double without_offset = primal_.sum[i] + point.s[i];
    const double residual = without_offset - data_.b[i] * point.tau;
    raise(sums.residual, std::abs(residual) / primal_.terms[i]);
    raise(sums.ray_residual, std::abs(without_offset) * primal_.reach[i]);
    sums.add(residual, data_.b[i], primal_.floor[i], point.z[i]);
  }
  return sums;
}

void Assessor::Sums::add(double of_equation, double offset, double floor, double unknown) {
  effect += of_equation * unknown;
  offsets += offset * unknown;
  terms += std::abs(offset * unknown);
  floors += floor * std::abs(unknown);
}

// An offset may be a rounded zero, so its floor counts among its terms.
double Assessor::Sums::as_proof(double of_proof) const {
  const bool is_negative = -offsets > kSignificant * (terms + floors);
  return is_negative && of_proof >= 0 ? of_proof / -offsets : kInfinity;
}

Assessment Assessor::operator()(const UserPoint& point) {
  const Products products = multiply(point);
  const Sums dual = dual_sums(point);
  const Sums primal = primal_sums(point);
  const double tau = point.tau;
  const double quadratic = products.x_p_x / tau / tau / 2;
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
  raise(ray_residual, products.p_x_residual);
  return {.as_solution = {.objective = objective + data_.constant,
                          .dual_objective = dual_objective + data_.constant,
                          .primal_residual = primal.residual,
                          .dual_residual = dual.residual,
                          .gap = gap / size},
          .as_infeasibility = primal.as_proof(products.a_z_residual),
          .as_ray = dual.as_proof(ray_residual),
          .b_dot_z = primal.offsets,
          .c_dot_x = dual.offsets};
}

}  // namespace sonclust::detail::general
