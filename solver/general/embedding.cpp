#include "solver/general/embedding.hpp"

#include <algorithm>
#include <limits>

#include "socp/cone.hpp"
#include "solver/general/vectors.hpp"

namespace sonclust::detail::general {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// The error allowed in d1, and in d1 + d2, as shares of the residual that belongs with this mu.
constexpr double kErrorOfFirst = 1e-2;
constexpr double kErrorOfBoth = 1e-4;
constexpr double kLeastStart = 1.0 / 64;

/// The mean amount by which the origin violates a row that it does violate. Scaling makes the
/// largest such amount 1, and where most are far smaller, as a network's loads are, slacks of 1
/// would hide the constraints for dozens of iterations.
double typical_violation(const StandardForm& form) {
  double sum = 0;
  int count = 0;
  const auto add = [&](int node, double violation) {
    if (node < form.layout.variables || !(violation > kRoundedZero)) return;
    sum += std::min(violation, 1.0);
    ++count;
  };
  for_each_node(form.layout.free, [&](int node) { add(node, std::abs(form.q[node])); });
  for_each_node(form.layout.linear, [&](int node) { add(node, -form.q[node]); });
  return count > 0 ? std::max(sum / count, kLeastStart) : 1;
}

Layout with_tau(Layout layout) {
  layout.linear.push_back({layout.nodes++, 1});
  return layout;
}

double count_cones(const Layout& layout) {
  auto count = static_cast<double>(layout.cones.size());
  for (const Range range : layout.linear) count += range.size;
  return count;
}

}  // namespace

Embedding::Embedding(const StandardForm& form, NewtonForm newton_form)
    : form_(form),
      system_(form, newton_form),
      layout_(with_tau(form.layout)),
      degree_(count_cones(layout_)),
      scaling_(layout_),
      residual_(form.layout.nodes),
      g_(layout_.nodes),
      stiffness_(form) {
  for (Pair* pair : {&point_, &first_, &second_, &trial_}) {
    pair->y.resize(layout_.nodes);
    pair->t.resize(layout_.nodes);
  }
}

void Embedding::start() {
  system_.load(form_);
  stiffness_.forget();
  residual_per_mu_ = 0;
  std::fill(point_.y.begin(), point_.y.end(), 0);
  std::fill(point_.t.begin(), point_.t.end(), 0);
  const double primal = typical_violation(form_);
  const auto set = [&](int node) {
    const bool y_is_primal = node < layout_.variables;
    point_.y[node] = y_is_primal ? primal : 1;
    point_.t[node] = y_is_primal ? 1 : primal;
  };
  for_each_node(layout_.linear, set);
  for (const Range cone : layout_.cones) set(cone.first);
}

void Embedding::compute_scaling() {
  for_each_node(layout_.linear,
                [&](int k) { scaling_.eta[k] = std::sqrt(point_.t[k] / point_.y[k]); });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto scalars =
        nt_scaling(cone(point_.t), cone(point_.y), cone(scaling_.n), cone(scaling_.v));
    cone(scaling_.eta)[0] = scalars.eta;
    cone(scaling_.det_v)[0] = scalars.det_v;
  });
}

void Embedding::compute_residual() {
  multiply_symmetric(form_.lower, form_.diagonal, y().first(residual_.size()), residual_);
  for (int k = 0; k < form_.layout.nodes; ++k) {
    const double product = k < layout_.variables ? residual_[k] : -residual_[k];
    residual_[k] = point_.t[k] - product - form_.q[k] * tau();
  }
}

bool Embedding::factorize() {
  compute_scaling();
  compute_residual();
  mu_ = dot(point_.y, point_.t) / degree_;
  if (residual_per_mu_ == 0) residual_per_mu_ = std::max(norm(residual_), 1.0) / mu_;
  return system_.factorize(scaling_, t().first(residual_.size()), residual_, mu_ * degree_,
                           stiffness_.at(y(), t(), tau()));
}

// The point itself nearly solves the linearised equations, so a direction is split into growth of
// the whole point, by theta = dtau / tau, and a remainder. The equation of kappa then has no P in
// it and nothing that cancels, and regularisation touches only the remainder, which is small.
// `target_sum` is the sum of the heads of the right side that g_ stands for.
bool Embedding::solve_for(Pair& direction, double share, double target_sum, bool continues) {
  const double tolerance = (continues ? kErrorOfBoth : kErrorOfFirst) * residual_per_mu_ * mu_;
  const NewtonSystem::Side side{std::span(g_).first(residual_.size()), share,
                                target_sum + share * mu_ * degree_, tolerance, continues};
  if (!system_.solve(side, solution_)) return false;
  const double theta = solution_.theta;
  for (std::size_t k = 0; k < residual_.size(); ++k) {
    direction.y[k] = solution_.dy[k] + theta * point_.y[k];
    direction.t[k] = solution_.dt[k] - theta * point_.t[k];
  }
  direction.y.back() = theta * tau();
  direction.t.back() = g_.back() - theta * point_.t.back();
  return true;
}

// g = W (v \ r) is sigma mu y^-1 - t for this right side r.
bool Embedding::solve_newton(double sigma) {
  const double target = sigma * mu_;
  for_each_node(layout_.linear, [&](int k) { g_[k] = target / point_.y[k] - point_.t[k]; });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto y = cone(point_.y);
    const auto t = cone(point_.t);
    const auto g = cone(g_);
    const double factor = sigma == 0 ? 0 : target / determinant(y);
    g[0] = factor * y[0] - t[0];
    for (std::size_t k = 1; k < g.size(); ++k) g[k] = -factor * y[k] - t[k];
  });
  return solve_for(first_, 1 - sigma, (sigma - 1) * mu_ * degree_, false);
}

bool Embedding::solve_correction(double sigma) {
  const double target = sigma * mu_;
  double target_sum = 0;
  for_each_node(layout_.linear, [&](int k) {
    const double right = target - first_.y[k] * first_.t[k];
    target_sum += right;
    g_[k] = right / point_.y[k];
  });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto n = cone(scaling_.n);
    const double eta = cone(scaling_.eta)[0];
    const auto g = cone(g_);
    apply_scaling(n, -eta, cone(first_.y), cone(trial_.y));
    apply_inverse_scaling(n, eta, cone(first_.t), g);
    jordan_product(cone(trial_.y), g, g);
    target_sum += g[0] += target;
    jordan_divide(g, cone(scaling_.v), cone(scaling_.det_v)[0], g);
    apply_scaling(n, eta, g, g);
  });
  return solve_for(second_, -sigma, target_sum, true);
}

void Embedding::combine(double of_point, Step step, Pair& out) const {
  const Pair& second = step.second == 0 ? first_ : second_;
  for (const auto half : {&Pair::y, &Pair::t}) {
    const double* point = (point_.*half).data();
    const double* d1 = (first_.*half).data();
    const double* d2 = (second.*half).data();
    double* sum = (out.*half).data();
    for (int k = 0; k < layout_.nodes; ++k) {
      sum[k] = of_point * point[k] + (step.first * d1[k] + step.second * d2[k]);
    }
  }
}

const Embedding::Pair& Embedding::reach(Step step) {
  if (step.first == 0 && step.second == 0) return point_;
  combine(1, step, trial_);
  return trial_;
}

/// Calls visit(y . t, the smaller eigenvalue of v o v) for each cone. The eigenvalue is -1 outside.
template <class Visit>
void Embedding::for_each_product(const Pair& pair, const Visit& visit) const {
  for_each_node(layout_.linear, [&](int k) {
    const double product = pair.y[k] * pair.t[k];
    visit(product, pair.y[k] > 0 && pair.t[k] > 0 ? product : -1);
  });
  for_each_cone(layout_.cones, [&](auto cone) {
    const auto y = cone(pair.y);
    const auto t = cone(pair.t);
    const double product = y[0] * t[0] + tail_dot(y, t);
    const double det_y = determinant(y);
    const double det_t = determinant(t);
    const bool inside = y[0] > 0 && t[0] > 0 && det_y > 0 && det_t > 0 && product > 0;
    visit(product, inside ? smallest_eigenvalue(product, det_y * det_t) : -1);
  });
}

void Embedding::probe(std::span<const Step> steps, std::span<Position> positions) {
  for (std::size_t k = 0; k < steps.size(); ++k) {
    double sum = 0;
    double least = kInfinity;
    for_each_product(reach(steps[k]), [&](double product, double eigenvalue) {
      sum += product;
      least = std::min(least, eigenvalue);
    });
    positions[k] = {sum / degree_, least > 0 ? least * degree_ / sum : -1};
  }
}

double Embedding::distance_from_path(Step step) {
  const Pair& pair = reach(step);
  const double mu = dot(pair.y, pair.t) / degree_;
  double sum = 0;
  for_each_product(pair, [&](double product, double eigenvalue) {
    const double below = eigenvalue / mu - 1;
    const double above = (2 * product - eigenvalue) / mu - 1;
    sum += eigenvalue > 0 ? below * below + (eigenvalue == product ? 0 : above * above) : kInfinity;
  });
  return std::sqrt(sum);
}

double Embedding::step_to_boundary(Step step) {
  const Pair* direction = &first_;
  if (step.first != 1 || step.second != 0) {
    combine(0, step, trial_);
    direction = &trial_;
  }
  double inverse = 0;
  for (const auto half : {&Pair::y, &Pair::t}) {
    const std::vector<double>& from = point_.*half;
    const std::vector<double>& along = direction->*half;
    for_each_node(layout_.linear, [&](int k) {
      if (-along[k] > inverse * from[k]) inverse = -along[k] / from[k];
    });
    for_each_cone(layout_.cones, [&](auto cone) {
      inverse = std::max(inverse, inverse_step_to_boundary(cone(from), cone(along)));
    });
  }
  return inverse > 0 ? 1 / inverse : kInfinity;
}

void Embedding::move(Step step) {
  if (&reach(step) == &trial_) std::swap(point_, trial_);
}

}  // namespace sonclust::detail::general
