#include "solver/general/units.hpp"

#include <algorithm>
#include <cmath>

#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kLargestExponent = 400;
constexpr double kSlight = 0.05;  // The weight of what is to decide only where nothing else does.
constexpr double kNoise = 1e-7;   // Times the largest entries of both its row and its column.
// The most steps of a fit, and the change of an exponent at which it ends sooner.
constexpr int kRoughSteps = 8;
constexpr double kRoughChange = 0.25;
constexpr int kThoroughSteps = 100;
constexpr double kThoroughChange = 1e-3;

}  // namespace

double power_of_two(double exponent) {
  return std::ldexp(
      1.0,
      static_cast<int>(std::lround(std::clamp(exponent, -kLargestExponent, kLargestExponent))));
}

// On the central path s0 / s1 = z1 / z0, and the stretch of s is the root of both.
double stretch_at(const UserPoint& point, const RotatedCone& cone, const Layout& layout) {
  const int row = cone.row;
  double sum = 0;
  int count = 0;
  for (const double ratio : {point.s[row] / point.s[row + 1], point.z[row + 1] / point.z[row]}) {
    if (ratio < 0 || !std::isnormal(ratio)) continue;
    sum += std::log2(ratio) / 2;
    ++count;
  }
  return power_of_two((cone.first < layout.variables ? sum : -sum) / std::max(count, 1));
}

/// Takes in the equations of A.
void UnitFit::start() {
  const auto for_each_entry = [&](const auto& visit) {
    data_.a.for_each([&](int i, int j, double value) {
      if (form_.node_of_row[i] < form_.layout.variables) return;
      visit(form_.node_of_row[i], form_.node_of_variable[j],
            std::abs(value * form_.variable_factor[j]));
    });
  };
  for (auto* vector : {&exponents_, &largest_, &diagonal_, &residual_, &direction_, &image_}) {
    vector->assign(form_.layout.nodes + 1, 0);
  }
  for_each_entry([&](int i, int j, double size) {
    for (const int node : {i, j}) largest_[node] = std::max(largest_[node], size);
  });
  share_largest(form_.layout.cones, largest_);
  anchors_.clear();
  pairs_.clear();
  pairs_.reserve(data_.a.entries());
  for_each_entry([&](int i, int j, double size) {
    // A zero that rounding has left at 1e-17 would pull harder than any real entry.
    if (size <= kNoise * std::min(largest_[i], largest_[j]) || !std::isfinite(size)) return;
    pairs_.emplace_back(i, j);
    const double logarithm = std::logb(size);
    for (const int node : {i, j}) residual_[node] -= logarithm, ++diagonal_[node];
  });
}

void UnitFit::anchor(int node, double multiple, double of_objective, double number, double weight) {
  if (!std::isnormal(number)) return;
  const Anchor anchor{node, weight * multiple, weight * of_objective};
  const double target = -weight * std::log2(std::abs(number));
  anchors_.push_back(anchor);
  residual_[node] += anchor.multiple * target;
  residual_.back() += anchor.of_objective * target;
  diagonal_[node] += anchor.multiple * anchor.multiple;
  diagonal_.back() += anchor.of_objective * anchor.of_objective;
}

void UnitFit::anchor_offsets(double weight) {
  const int n = form_.layout.variables;
  std::vector<double>& is_linear = image_;
  for_each_node(form_.layout.linear, [&](int node) { is_linear[node] = 1; });
  for_each_offset(data_, form_, [&](int node, double offset) {
    // An inequality that the origin satisfies may never bind.
    const bool loose = node >= n && is_linear[node] != 0 && offset > 0;
    anchor(node, 1, node < n ? -1 : 0, offset, loose ? kSlight : weight);
  });
  data_.p.for_each([&](int i, int j, double value) {
    const double factor = form_.variable_factor[j];
    if (i == j) anchor(form_.node_of_variable[j], 2, -1, value * factor * factor, weight);
  });
}

const Units& UnitFit::to_matrix() {
  start();
  solve(kRoughSteps, kRoughChange);
  return rounded();
}

const Units& UnitFit::to_all_numbers() {
  start();
  anchor_offsets(1);
  solve(kThoroughSteps, kThoroughChange);
  return rounded();
}

const Units& UnitFit::to_point(const UserPoint& point) {
  start();
  anchor_offsets(kSlight);
  for (const RotatedCone& cone : form_.rotated_cones) {
    const double slack =
        std::sqrt(point.s[cone.row]) * std::sqrt(point.s[cone.row + 1]) / point.tau;
    const double size = cone.first < form_.layout.variables ? slack : 1 / slack;
    const double stretch = stretch_at(point, cone, form_.layout);
    anchor(cone.first, -1, 0, size * stretch, 1);
    anchor(cone.first + 1, -1, 0, size / stretch, 1);
  }
  solve(kThoroughSteps, kThoroughChange);
  return rounded();
}

/// By the matrix of the normal equations.
void UnitFit::multiply(const std::vector<double>& in, std::vector<double>& out) const {
  std::fill(out.begin(), out.end(), 0);
  for (const auto& [i, j] : pairs_) {
    const double sum = in[i] + in[j];
    out[i] += sum;
    out[j] += sum;
  }
  for (const auto [node, multiple, of_objective] : anchors_) {
    const double sum = multiple * in[node] + of_objective * in.back();
    out[node] += multiple * sum;
    out.back() += of_objective * sum;
  }
}

/// Jacobi's step for the unknowns that the nodes share, so it keeps the ties within each cone.
void UnitFit::precondition(const std::vector<double>& in, std::vector<double>& out) const {
  const auto over = [](double sum, double weight) { return weight > 0 ? sum / weight : 0; };
  std::transform(in.begin(), in.end(), diagonal_.begin(), out.begin(), over);
  for (const Range cone : form_.layout.cones) {
    const auto sum = [&](const std::vector<double>& vector) {
      return std::reduce(vector.begin() + cone.first, vector.begin() + cone.end());
    };
    std::fill_n(out.begin() + cone.first, cone.size, over(sum(in), sum(diagonal_)));
  }
  if (anchors_.empty()) return;
  for (const auto [first, row, unused] : form_.rotated_cones) {
    const double step = over(in[first] - in[first + 1], diagonal_[first] + diagonal_[first + 1]);
    out[first] += step;
    out[first + 1] -= step;
  }
}

// Conjugate gradients, from the best exponents of the rows alone. Whatever the fit leaves open is
// then settled in favour of the variables' own units.
void UnitFit::solve(int most_steps, double settled) {
  precondition(residual_, exponents_);
  std::fill_n(exponents_.begin(), form_.layout.variables, 0);
  exponents_.back() = 0;
  multiply(exponents_, image_);
  add_multiple(-1, image_, residual_);
  double last_product = 1;
  for (int step = 0; step < most_steps; ++step) {
    precondition(residual_, image_);
    const double product = dot(residual_, image_);
    double largest = 0;
    for (std::size_t k = 0; k < image_.size(); ++k) {
      largest = std::max(largest, std::abs(image_[k]));
      direction_[k] = image_[k] + product / last_product * direction_[k];
    }
    if (largest < settled) return;
    multiply(direction_, image_);
    const double length = product / dot(direction_, image_);
    add_multiple(length, direction_, exponents_);
    add_multiple(-length, image_, residual_);
    last_product = product;
  }
}

const Units& UnitFit::rounded() {
  const double objective = std::round(exponents_.back());
  units_.of_objective = power_of_two(objective);
  units_.stretches.clear();
  for (const auto [first, row, unused] : form_.rotated_cones) {
    units_.stretches.push_back(power_of_two((exponents_[first] - exponents_[first + 1]) / 2));
    exponents_[first] = exponents_[first + 1] = exponents_[first + 2];
  }
  units_.of_nodes.resize(form_.layout.nodes);
  for (int node = 0; node < form_.layout.nodes; ++node) {
    const bool is_row = node >= form_.layout.variables;
    units_.of_nodes[node] = power_of_two(exponents_[node] + (is_row ? objective : 0));
  }
  return units_;
}

}  // namespace sonclust::detail::general
